namespace Lariat.Reports;

/// <summary>Shows a coefficient table in the same way for every model. Its rows are the design's intercept, if any, and then its columns.</summary>
internal static class CoefficientOutput
{
    public const double UsualLevel = 0.95;
    public const string Intercept = "(Intercept)";

    public static IEnumerable<string> WarnOfDependent(Design design, IReadOnlyList<int> columns) =>
        columns.Count == 0 ? [] : [$"Left out, as linearly dependent on earlier columns: {design.Quoted(columns)}."];

    /// <summary>Writes <c>dependent</c>, the names of the columns that were left out.</summary>
    public static void Dependent(this JsonOutput json, Design design, IEnumerable<int> columns) => json.Texts("dependent", design.NamesOf(columns));

    /// <summary>Writes <c>df</c>, <c>statistic</c> and <c>p</c>.</summary>
    public static void Test(this JsonOutput json, NestedTest? test)
    {
        json.Number("df", test?.DegreesOfFreedom ?? double.NaN);
        json.Number("statistic", test?.Statistic ?? double.NaN);
        json.Number("p", test?.PValue ?? double.NaN);
    }

    public static string[] Names(Design design, bool hasBaseline = false) =>
        design.HasIntercept && !hasBaseline ? [Intercept, .. design.ColumnNames] : [.. design.ColumnNames];

    /// <summary>Writes <c>coefficients</c>, with intervals if there is a level, and any further keys of a row.</summary>
    public static void Coefficients(
        this JsonOutput json, Design design, IReadOnlyList<CoefficientRow> table, double? level = null, Action<CoefficientRow>? more = null) =>
        json.Coefficients(Names(design, table.Count == design.Columns), table, level, more);

    public static void Coefficients(
        this JsonOutput json, string[] names, IReadOnlyList<CoefficientRow> table, double? level = null, Action<CoefficientRow>? more = null) =>
        json.Objects("coefficients", names.Zip(table), entry =>
        {
            json.Text("term", entry.First);
            json.Number("estimate", entry.Second.Estimate);
            json.Number("se", entry.Second.StandardError);
            json.Number("statistic", entry.Second.Statistic);
            json.Number("p", entry.Second.PValue);
            more?.Invoke(entry.Second);
            if (level is null) return;
            (double lower, double upper) = entry.Second.Interval(level.Value);
            json.Number("lower", lower);
            json.Number("upper", upper);
        });

    public static Grid Grid(Design design, IReadOnlyList<CoefficientRow> table, string caption = "Coefficients", double? level = null) =>
        Grid(Names(design, table.Count == design.Columns), table, caption, level);

    public static Grid Grid(string[] names, IReadOnlyList<CoefficientRow> table, string caption, double? level = null) => new(caption,
    [
        GridColumn.Texts("", names),
        GridColumn.Numbers("estimate", [.. table.Select(row => row.Estimate)]),
        GridColumn.Numbers("se", [.. table.Select(row => row.StandardError)]),
        Statistics(table.Any(row => double.IsInfinity(row.DegreesOfFreedom)) ? "z" : "t", table.Select(row => row.Statistic)),
        GridColumn.PValues("p", table.Select(row => row.PValue)),
        .. level is not { } known ? (GridColumn[])[] :
        [
            GridColumn.Numbers($"lower {100 * known:G6}%", [.. table.Select(row => row.Interval(known).Lower)], 3),
            GridColumn.Numbers("upper", [.. table.Select(row => row.Interval(known).Upper)], 3),
        ],
    ]);

    /// <summary>The intercept and the coefficients of some models, side by side.</summary>
    public static Grid Estimates(Design design, string caption, params (string Heading, LinearModel Model)[] columns) => new(caption,
    [
        GridColumn.Texts("", Names(design)),
        .. columns.Select(column =>
            GridColumn.Numbers(column.Heading, design.HasIntercept ? [column.Model.Intercept, .. column.Model.Coefficients] : column.Model.Coefficients)),
    ]);

    /// <summary>Test statistics, which need two decimals whatever their size.</summary>
    public static GridColumn Statistics(string heading, IEnumerable<double> values) =>
        new(heading, [.. values.Select(value => Math.Abs(value) < 1e7 ? $"{Math.Round(value, 2) + 0.0:F2}" : Format.Number(value))], true);
}
