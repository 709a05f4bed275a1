namespace Lariat.Reports;

/// <summary>The plots that check a regression.</summary>
internal static class ResidualCharts
{
    private const int MostQuantiles = 1000;

    public static IEnumerable<Chart> Of(LinearDiagnostics rows, bool isLeastSquares)
    {
        string kind = isLeastSquares ? "residual" : "deviance residual";
        double[] standardized = rows.StandardizedResiduals.ToArray();
        yield return AgainstFitted(rows.Links.ToArray(), rows.Residuals.ToArray(), isLeastSquares ? "fitted value" : "linear predictor", kind);
        yield return NormalQuantiles(standardized, $"standardised {kind}");
        yield return new("Residuals against leverage", "leverage", $"standardised {kind}")
        {
            Series = [new Points(rows.Leverage.ToArray(), standardized)],
            Levels = [new("", 0)],
        };
    }

    /// <summary>The response less its fitted mean, against that mean; none without data.</summary>
    public static Chart[] OfResponse(ModelData? data, RegressionModel model)
    {
        if (data is null) return [];
        double[] fitted = Fitted(data, model);
        return [AgainstFitted(fitted, [.. data.Y.ToArray().Zip(fitted, (y, fit) => y - fit)])];
    }

    public static double[] Fitted(ModelData data, RegressionModel model)
    {
        double[] fitted = new double[data.Rows];
        model.Predict(data.Matrix, fitted, data.Offset);
        return fitted;
    }

    public static Chart AgainstFitted(double[] fitted, double[] residuals, string xLabel = "fitted value", string yLabel = "residual") =>
        new("Residuals against the fit", xLabel, yLabel) { Series = [new Points(fitted, residuals)], Levels = [new("", 0)] };

    /// <summary>With the line through the quartiles. Of many residuals, those at evenly spaced ranks and both whole tails are shown.</summary>
    public static Chart NormalQuantiles(double[] residuals, string label)
    {
        double[] sorted = [.. residuals.Where(double.IsFinite).Order()];
        int n = sorted.Length, step = (n / MostQuantiles) + 1;
        if (n < 2) return new("Normal Q-Q", "normal quantile", label) { Series = [] };
        int[] ranks = [.. Enumerable.Range(0, n).Where(rank => rank % step == 0 || Math.Min(rank, n - 1 - rank) < 100)];
        double[] normal = Array.ConvertAll(ranks, rank => Distributions.NormalQuantile((rank + 0.5) / n));
        double[] quartiles = Basis.Quantiles(sorted, 3), ends = [normal[0], normal[^1]];
        double middle = (quartiles[0] + quartiles[2]) / 2, slope = (quartiles[2] - middle) / Distributions.NormalQuantile(0.75);
        return new("Normal Q-Q", "normal quantile", label)
        {
            Series = [new Points(normal, Array.ConvertAll(ranks, rank => sorted[rank])), new Line(ends, Array.ConvertAll(ends, z => middle + (slope * z)))],
        };
    }
}
