namespace Lariat.Benchmarks;

/// <summary>Runs a rolling window for a billion steps, with timestamps and outliers, and compares it with a fit to its last rows.</summary>
internal static class Drift
{
    private const int Capacity = 500, Steps = 1_000_000_000, OutlierEvery = 1_000_003;

    public static void Report()
    {
        (Random random, RollingWindow window) = (new(1), new(2, Capacity));
        (double[] rows, double[] y) = (new double[2 * Capacity], new double[Capacity]);
        for (int step = 0, place = 0; step < Steps; step++, place = place + 1 == Capacity ? 0 : place + 1)
        {
            Span<double> row = rows.AsSpan(2 * place, 2);
            (row[0], row[1]) = (1e9 + step, step % OutlierEvery == 0 ? 1e12 : random.NextDouble());
            window.Add(row, y[place] = (0.01 * step) + row[1] + random.NextDouble());
        }

        double[] exact = [.. LeastSquares.Fit(MatrixView.RowMajor(rows, Capacity, 2), y).Model.Coefficients], rolled = [.. new LeastSquaresSolver().Fit(window).Coefficients];
        Console.WriteLine(FormattableString.Invariant($"Largest relative error after {Steps:N0} steps: {exact.Zip(rolled, (a, b) => Math.Abs((b / a) - 1)).Max():0.0e+00}"));
    }
}
