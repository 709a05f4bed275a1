namespace Lariat.Reports;

/// <summary>Shows a grid of λ in the same way for every penalised model.</summary>
internal static class LambdaOutput
{
    private const int RowsOfPath = 20;

    public static string Penalty(double alpha) => alpha == 1 ? "lasso" : alpha == 0 ? "ridge" : $"elastic net (alpha {alpha})";

    /// <summary>The points that a table of the grid shows: even steps from the first, the last, and any that were chosen.</summary>
    public static int[] ShownPoints(int count, params int[] chosen)
    {
        int step = ((count - 1) / RowsOfPath) + 1;
        return [.. Enumerable.Range(0, count).Where(point => point % step == 0 || point == count - 1 || chosen.Contains(point))];
    }

    /// <summary>Null if the table shows them all.</summary>
    public static string? Caption(int shown, int count) => shown < count ? $"{shown} of the {count} values of lambda" : null;

    /// <summary>Whether a logarithmic axis, which has no place for 0, would still hold a line.</summary>
    public static bool IsLogarithmic(double[] lambdas) => lambdas.Count(lambda => lambda > 0) > 1;

    /// <summary>The columns that describe the best λ and the largest within one standard error of it.</summary>
    public static GridColumn[] Choices(ValidationCurve curve, string loss, Func<int, double> lambda, Func<int, int> nonzero)
    {
        (int best, int simplest) = (curve.Best, curve.WithinOneStandardError);
        return
        [
            GridColumn.Texts("", ["min", "1se"]),
            GridColumn.Numbers("lambda", [lambda(best), lambda(simplest)]),
            GridColumn.Numbers(loss, [curve.Mean[best], curve.Mean[simplest]]),
            GridColumn.Numbers("se", [curve.StandardError[best], curve.StandardError[simplest]]),
            GridColumn.Counts("nonzero", [nonzero(best), nonzero(simplest)]),
        ];
    }

    /// <summary>A warning if the best λ may lie below the grid.</summary>
    public static IEnumerable<string> WarnOfShortGrid(ValidationCurve? curve, double[] lambdas) => curve?.IsImprovingAtEnd(lambdas) != true ? []
        : [$"The best lambda, {Format.Number(lambdas[curve.Best])}, is the last of the grid, "
            + "and the held-out loss is still improving there; try smaller values."];
}
