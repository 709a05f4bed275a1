using System.Text.RegularExpressions;

namespace Lariat.Data.Tests;

public partial class GroupedDigitsTests
{
    [Seeded(20)]
    public void GroupsAreThoseOfTheirPattern(int seed)
    {
        var random = new Random(seed);
        string[] pieces = [",000", ",12", ".345", "'678", " 901", "\u202F234", "1", "0", "25", ",", "x"];
        for (int trial = 0; trial < 2000; trial++)
        {
            string text = random.GetItems(["", "", "-", "−", "+"], 1)[0] + random.Next(random.Next(2) == 0 ? 100 : 2000)
                + string.Concat(random.GetItems(pieces.AsSpan(0, random.Next(1, pieces.Length + 1)), random.Next(4)));
            Assert.Equal((text, Pattern().IsMatch(text)), (text, Numerals.IsGrouped(text)));
        }
    }

    [GeneratedRegex(@"^[-+−]?([1-9][0-9]{0,2}([.,'’ \u00A0\u202F\u2009])[0-9]{3}(\2[0-9]{3})*|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})$")]
    private static partial Regex Pattern();
}
