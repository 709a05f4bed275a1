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

    public static string List(this Design design, IEnumerable<int> columns) => List(columns.Select(column => design.ColumnNames[column]));

    /// <summary>The label of each run of columns: its term's if the runs are the design's terms, and otherwise its columns' names.</summary>
    public static string[] OfGroups(Design design, IReadOnlyList<ColumnGroup> groups) => design.Terms.Select(term => term.Columns).SequenceEqual(groups.Select(group => group.Count))
        ? [.. design.Terms.Select(term => term.Label)]
        : [.. groups.Select(group => design.List(Enumerable.Range(group.First, group.Count)))];

    public static string[] WarnOfConstant(this Design design, IReadOnlyList<int> columns) =>
        columns.Count == 0 ? [] : [$"Columns that do not vary get a coefficient of 0: {design.List(columns)}."];

    /// <summary>A grid of the intercept and the coefficients of some models, side by side.</summary>
    public static Grid Coefficients(this Design design, string caption, params (string Heading, double Intercept, double[] Values)[] columns) =>
        new(caption, [GridColumn.Texts("", design.HasIntercept ? design.ColumnNames.Prepend("(Intercept)") : design.ColumnNames),
            .. columns.Select(column => GridColumn.Numbers(column.Heading, design.HasIntercept ? [column.Intercept, .. column.Values] : column.Values))]);
}
