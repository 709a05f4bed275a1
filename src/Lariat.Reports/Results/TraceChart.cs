namespace Lariat.Reports;

/// <summary>
/// Plots the coefficients of a sequence of linear models, for one standard deviation of each column where those are known. The first few of the
/// ranking are named, and drawn on top.
/// </summary>
internal static class TraceChart
{
    private const int LabelledLines = 10;
    private const int MostLines = 150;

    /// <summary>Ranks the coefficients by size, for models that have no zeros.</summary>
    public static Chart Of(string title, string axis, double[] positions, LinearModel[] models, Subject subject) => Draw(
        title, axis, positions, point => models[point].Coefficients, column => subject.Design.ColumnNames[column], subject,
        Enumerable.Range(0, subject.Design.Columns)
            .OrderByDescending(column => Unit(subject, column) * models.Max(model => Math.Abs(model.Coefficients[column]))));

    /// <summary>Ranks the coefficients by when they enter a path. Each point's are asked for in turn, and may share a buffer.</summary>
    public static Chart OfPath(string title, double[] lambdas, Func<int, ReadOnlySpan<double>> coefficients, Func<int, string> name, Subject subject)
    {
        List<int> entered = [];
        for (int point = 0; point < lambdas.Length && entered.Count <= MostLines; point++)
        {
            double[] values = [.. coefficients(point)];
            entered.AddRange([.. Enumerable.Range(0, values.Length).Where(j => values[j] != 0).Except(entered).OrderByDescending(j => Math.Abs(values[j]))]);
        }

        return Draw(title, "lambda", lambdas, coefficients, name, subject, entered) with { LogarithmicX = LambdaOutput.IsLogarithmic(lambdas) };
    }

    /// <summary>The coefficients of several classes follow one another.</summary>
    private static double Unit(Subject subject, int index) => subject.Deviation?.Invoke(index % subject.Design.Columns) ?? 1;

    private static Chart Draw(string title, string axis, double[] positions, Func<int, ReadOnlySpan<double>> coefficients,
        Func<int, string> name, Subject subject, IEnumerable<int> ranking)
    {
        int[] ranked = [.. ranking];
        Line[] lines = [.. ranked.Take(MostLines).Select((index, rank) =>
            new Line(positions, new double[positions.Length]) { Label = rank < LabelledLines ? name(index) : null })];
        double[] units = [.. ranked.Take(MostLines).Select(index => Unit(subject, index))];
        for (int point = 0; point < positions.Length; point++)
        {
            ReadOnlySpan<double> values = coefficients(point);
            for (int rank = 0; rank < lines.Length; rank++) lines[rank].Y[point] = units[rank] * values[ranked[rank]];
        }

        string scale = subject.Deviation is null ? "coefficient, in the data's units" : "standardised coefficient";
        return new(lines.Length < ranked.Length ? $"{title}: the leading {MostLines}" : title, axis, scale)
        {
            Series = [.. lines.OrderBy(line => line.Label is not null)],
        };
    }
}
