namespace Lariat.Cli;

/// <summary>Plots the coefficients of a sequence of linear models.</summary>
internal static class TraceChart
{
    private const int LabelledLines = 10;
    private const int MostLines = 150;

    /// <summary>The largest coefficients are the ones named, and they are drawn on top.</summary>
    public static Chart Of(string title, string axis, double[] positions, LinearModel[] models, Design design)
    {
        int[] columns = [.. Enumerable.Range(0, design.Columns).OrderByDescending(column => models.Max(model => Math.Abs(model.Coefficients[column])))
            .Take(MostLines)];
        return new(columns.Length < design.Columns ? $"{title}: the {MostLines} largest coefficients" : title, axis, "coefficient, in the data's units")
        {
            Series = [.. columns
                .Select((column, rank) => new Line(positions, [.. models.Select(model => model.Coefficients[column])])
                {
                    Label = rank < LabelledLines ? design.ColumnNames[column] : null,
                })
                .OrderBy(line => line.Label is not null)],
        };
    }
}
