namespace Lariat.Data;

/// <summary>The levels that a model knows, and the way to them from the labels and the numbers of new rows.</summary>
internal sealed class LevelIndex(string[] levels)
{
    private const int MostListed = 10;

    public Dictionary<string, int> ByLabel => field ??= IndexLabels();

    /// <summary>−1 for a number that several levels spell.</summary>
    private NumberIndex ByNumber => field ??= new(levels.Select(level => Numerals.TryParsePlain(level, out double number) ? number : double.NaN));

    public string[] Levels => levels;

    /// <summary>
    /// A label's place, or −1. It is trimmed and spelt as a table would spell it, and failing that may be the one level of the same number, as 01 is
    /// of 1, since text files do not keep such spellings.
    /// </summary>
    public int Find(string label) =>
        ByLabel.TryGetValue(label, out int index) || ByLabel.TryGetValue(label = TableColumn.Label(label.Trim()), out index) ? index
        : Numerals.TryParsePlain(label, out double number) ? ByNumber.Find(number) ?? -1 : -1;

    public int Find(double number) => ByNumber.Find(number) is not { } index ? -1 : index >= 0 ? index : ByLabel.GetValueOrDefault(Require.Spell(number), -1);

    /// <summary>Each row's place; −1 for a new level, if that is allowed.</summary>
    public int[] Codes(Expression expression, string name, Evaluator data, bool allowsUnseen = false)
    {
        Values values = data.Unordered.Evaluate(expression, asLabels: true);
        int undefined = allowsUnseen ? -1 : values.Numbers.Span.IndexOf(double.NaN);
        Require.That(undefined < 0 || Find(Require.Spell(double.NaN)) >= 0, $"{name} is NaN on {data.Place(undefined)}, but must be finite.");
        values = values.AsFactor();
        int[] renumbered = Array.ConvertAll(values.Levels!, Find), codes = Array.ConvertAll(values.Codes!, code => renumbered[code]);
        int unseen = Array.IndexOf(codes, -1);
        return unseen < 0 || allowsUnseen ? codes : throw Unseen(name, values.Levels![values.Codes![unseen]], $" on {data.Place(unseen)}");
    }

    public InputException Unseen(string name, string label, string place = "") => new(
        $"{name} is {Require.Quote(label)}{place}, a level that the model never saw. "
        + $"It knows {string.Join(", ", levels.Take(MostListed).Select(level => Require.Quote(level)))}{(levels.Length > MostListed ? " and more" : "")}.");

    private Dictionary<string, int> IndexLabels()
    {
        var index = new Dictionary<string, int>(levels.Length);
        for (int k = 0; k < levels.Length; k++) index.TryAdd(levels[k], k);
        for (int k = 0; k < levels.Length; k++) index.TryAdd(TableColumn.Label(levels[k]), k);
        return index;
    }

}
