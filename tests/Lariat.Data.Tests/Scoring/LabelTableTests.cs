namespace Lariat.Data.Tests;

public class LabelTableTests
{
    /// <summary>Two letters and a null make labels that share their ends, their words or all but their length.</summary>
    [Seeded(30)]
    public void ALabelIsFoundAtItsOwnLevelOrNotAtAll(int seed)
    {
        var random = new Random(seed);
        string[] labels = [.. Enumerable.Range(0, random.Next(2, 3000)).Select(_ => new string(random.GetItems(['a', 'b', '\0'], random.Next(14)))).Distinct()];
        Dictionary<string, int> known = labels[..(labels.Length / 2)].Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var table = new LabelTable(known);
        Assert.All(labels, label => Assert.Contains(table.Find(label), (int[])[-1, known.GetValueOrDefault(label, -1)]));
        Assert.InRange(known.Count(entry => table.Find(entry.Key) < 0), 0, known.Count / 20);
    }
}
