using System.Text.RegularExpressions;

namespace Lariat.Reports;

/// <summary>The plots of quantile fits.</summary>
internal sealed class QuantileCharts(Subject subject, QuantileSet fits)
{
    private const int MostTerms = 10;

    /// <summary>One fit for each quantile, in increasing order: the chosen one or, of a path, the last.</summary>
    private readonly QuantileModel[] _shown =
        [.. Enumerable.Range(0, fits.Count).Select(quantile => fits.Curves.Count > 0 ? fits[quantile] : fits.Path(quantile)[^1]).OrderBy(fit => fit.Tau)];

    public IEnumerable<Chart> All() =>
        [.. subject.Data is { } data ? [Lines(data)] : (Chart[])[], .. Enumerable.Range(0, fits.Count).SelectMany(AlongLambda),
            .. _shown.Length < 2 ? [] : Enumerable.Range(0, Math.Min(fits.Columns, MostTerms)).Select(AlongTau)];

    /// <summary>Against the predictor if the model has only one; otherwise against the middle quantile's fit, where the others scatter.</summary>
    private Chart Lines(ModelData data)
    {
        double[][] fitted = Array.ConvertAll(_shown, fit => ResidualCharts.Fitted(data, fit));
        QuantileModel middle = _shown[_shown.Length / 2];
        (string Name, double[] Values)? only = OnlyPredictor(data);
        (string label, double[] x) = only ?? ($"fitted quantile {middle.Tau}", fitted[_shown.Length / 2]);
        int[] order = [.. Enumerable.Range(0, x.Length).OrderBy(row => x[row])];
        double[] sorted = Array.ConvertAll(order, row => x[row]);
        return new("Quantile lines", label, "response")
        {
            Series =
            [
                new Points(x, data.Y.ToArray()),
                .. _shown.Zip(fitted, (fit, values) => (only is not null || fit == middle
                    ? (Series)new Line(sorted, Array.ConvertAll(order, row => values[row]))
                    : new Points(x, values)) with { Label = $"tau {fit.Tau}" }),
            ],
        };
    }

    /// <summary>The one column of the design, or the one column of the table that a basis such as a spline was made from.</summary>
    private (string, double[])? OnlyPredictor(ModelData data)
    {
        if (!data.Offset.IsEmpty) return null;
        if (fits.Columns == 1) return (subject.Design.ColumnNames[0], new Matrix(data.X).Column(0).ToArray());
        if (data.DroppedRows > 0 || subject.Design.Terms.Count > MostTerms) return null;
        string labels = string.Join(' ', subject.Design.Terms.Select(term => term.Label));
        bool IsNamed(TableColumn column) => Regex.IsMatch(labels, $@"(?<![\w.]){Regex.Escape(column.Name)}(?![\w.(])");
        return data.Source.Table.Columns.Where(IsNamed).ToArray() is [{ IsText: false } source] ? (source.Name, source.Numbers.ToArray()) : null;
    }

    private IEnumerable<Chart> AlongLambda(int quantile)
    {
        QuantileModel[] path = fits.Path(quantile).ToArray();
        if (path.Length < 2) yield break;
        double[] lambdas = Array.ConvertAll(path, fit => fit.Lambda);
        bool logarithmic = LambdaOutput.IsLogarithmic(lambdas);
        Chart? curve = fits.Curves.Count == 0 ? null : CurveOutput.Chart(fits.Curves[quantile], Family.Gaussian, "lambda", lambdas, logarithmic);
        if (curve is not null)
            yield return curve with { Title = $"Cross-validation at tau {path[0].Tau}", YLabel = QuantileOutput.LossName(fits.Curves[quantile]) };
        Chart traces = TraceChart.OfPath($"Coefficient paths at tau {path[0].Tau}", lambdas, point =>
            path[point].Coefficients, column => subject.Design.ColumnNames[column], subject);
        yield return traces with { Marks = curve?.Marks ?? [] };
    }

    private Chart AlongTau(int column)
    {
        double[] taus = Array.ConvertAll(_shown, fit => fit.Tau);
        CoefficientRow[] rows = Array.ConvertAll(_shown, fit => fit.Table[^(fits.Columns - column)]);
        var line = new Line(taus, Array.ConvertAll(rows, row => row.Estimate));
        bool banded = Array.TrueForAll(_shown, fit => fit.HasStandardErrors);
        return new($"{subject.Design.ColumnNames[column]} across the quantiles", "tau", banded ? "coefficient, with a 95% band" : "coefficient")
        {
            Series = banded
                ? [new Band(taus, Array.ConvertAll(rows, row => row.Interval().Lower), Array.ConvertAll(rows, row => row.Interval().Upper)), line] : [line],
        };
    }
}
