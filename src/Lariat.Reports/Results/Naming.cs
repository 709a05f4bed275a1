namespace Lariat.Reports;

/// <summary>Writes lists of columns and terms by name.</summary>
internal static class Naming
{
    private const int MostListed = 12;

    /// <summary>"a, b and c", cut short if it is long.</summary>
    public static string List(IEnumerable<string> names) => names.ToArray() switch
    {
        { Length: > MostListed } many => $"{string.Join(", ", many[..(MostListed - 2)])} and {many.Length - MostListed + 2:N0} more",
        [.. { Length: > 0 } others, string last] => $"{string.Join(", ", others)} and {last}",
        var few => string.Concat(few),
    };

    public static IEnumerable<string> NamesOf(this Design design, IEnumerable<int> columns) => columns.Select(column => design.ColumnNames[column]);

    public static string List(this Design design, IEnumerable<int> columns) => List(design.NamesOf(columns));

    public static string Quoted(this Design design, IEnumerable<int> columns) => List(design.NamesOf(columns).Select(name => $"'{name}'"));

    /// <summary>"1 row" or "1,000 rows".</summary>
    public static string Counted(long count, string noun, string? plural = null) => $"{count:N0} {(count == 1 ? noun : plural ?? noun + "s")}";

    /// <summary>The label of each run of columns: its term's if the runs are the design's terms, and otherwise its columns' names.</summary>
    public static string[] OfGroups(Design design, IReadOnlyList<ColumnGroup> groups) =>
        design.Terms.Select(term => term.Columns).SequenceEqual(groups.Select(group => group.Count))
            ? [.. design.Terms.Select(term => term.Label)]
            : [.. groups.Select(group => design.List(Enumerable.Range(group.First, group.Count)))];

    public static string[] WarnOfConstant(this Design design, IReadOnlyList<int> columns) =>
        columns.Count == 0 ? [] : [$"Columns that do not vary get a coefficient of 0: {design.List(columns)}."];
}
