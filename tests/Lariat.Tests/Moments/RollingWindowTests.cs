namespace Lariat.Tests;

public class RollingWindowTests
{
    private const int Columns = 6;

    [Seeded(30)]
    public void EveryStepFitsAsTheRowsThemselvesDo(int seed)
    {
        var random = new Random(seed);
        int capacity = random.Next(15, 40);
        var options = new ElasticNetOptions { Alpha = random.Next(2) == 0 ? 1 : 0.5, Lambdas = [0.1, 0.02], Tolerance = 1e-9, Intercept = random.Next(4) > 0 };
        (ElasticNetSolver lasso, LeastSquaresSolver squares, RollingWindow window) = (new(options), new(), new(Columns, capacity));
        Queue<(double[] Row, double Y, double Weight)> held = [];
        for (int step = 0; step < 150; step++)
        {
            // A column of timestamps, one that is often constant over the window, and now and then an outlier or a heavy row.
            double[] row = [options.Intercept ? 1e9 + step : step, random.Next(25) == 0 ? 1 : 0, .. random.Normals(Columns - 2)];
            (double y, double weight, bool isOdd) = (row[2] - row[3] + random.Normal(), random.Next(1, 3), step is 40 or 41 or 90);
            if (isOdd) (row[4], y, weight) = seed % 2 == 0 ? (1e12, -1e13, 1.0) : (0, y, 1e12);
            window.Add(row, y, weight);
            held.Enqueue((row, y, weight));
            if (held.Count > capacity) held.Dequeue();
            if (held.Count > 12 && random.Next(4) == 0 && held.TryDequeue(out _)) window.RemoveOldest();
            Assert.Equal(held.Count, window.Count);
            if (held.Count < 12) continue;

            double[] actual = [.. lasso.FitPath(window).At(1).Coefficients];
            if (held.Any(entry => entry.Weight > 2 || entry.Row[4] > 1e6)) continue;
            (Matrix x, double[] ys, double[] weights) = (Matrix.FromRows([.. held.Select(entry => entry.Row)]), [.. held.Select(entry => entry.Y)], [.. held.Select(entry => entry.Weight)]);
            Near.Equal(ElasticNet.FitPath(x, ys, options, weights).At(1).Coefficients, actual, 1e-7);
            Near.Equal(LeastSquares.Fit(x, ys, weights: weights).Model.Coefficients, squares.Fit(window).Coefficients, 1e-8);
        }
    }

    [Fact]
    public void WeightsThatAverageOneDoNotPassForNone()
    {
        (RollingWindow window, LeastSquaresSolver solver) = (new(1, 4), new());
        double[] x = [1, 2, 3, 4], y = [1, 3, 2, 5];
        for (int i = 0; i < 4; i++) window.Add([x[i]], y[i], i % 2 == 0 ? 0.5 : 1.5);
        Assert.Equal(double.NaN, solver.Fit(window).ToOwned().LogLikelihood);
        for (int i = 0; i < 4; i++) window.Add([x[i]], y[i]);
        Near.Equal(LeastSquares.Fit(MatrixView.FromColumn(x), y).LogLikelihood, solver.Fit(window).ToOwned().LogLikelihood, 1e-12);
    }

    /// <summary>The spread shrinks a billionfold, too slowly for any one row to look like an outlier.</summary>
    [Fact]
    public void NoErrorOfALongStreamIsLeftBehind()
    {
        const int Steps = 200_000, Capacity = 50;
        var random = new Random(1);
        double[][] rows = [.. Enumerable.Range(0, Steps).Select(step => new[] { 1e6 + (step / 7.0) + random.Normal(), random.Normal() * Math.Pow(1e9, 1 - ((double)step / Steps)) })];
        double[] y = [.. rows.Select(row => row[0] + row[1] + random.Normal())];
        var window = new RollingWindow(2, Capacity);
        for (int step = 0; step < Steps; step++) window.Add(rows[step], y[step]);
        Near.Each(LeastSquares.Fit(Matrix.FromRows(rows[^Capacity..]), y.AsSpan(^Capacity)).Model.Coefficients, new LeastSquaresSolver().Fit(window).Coefficients, 1e-12);
    }

    [Fact]
    public void APerfectOrDependentWindowIsFittedFromItsRows()
    {
        var window = new RollingWindow(2, 10);
        for (int step = 0; step < 8; step++) window.Add([step, 2 * step], 1 + (3 * step));
        LinearFitView fit = new LeastSquaresSolver().Fit(window);
        Near.Equal([1, 3, 0], [fit.Intercept, .. fit.Coefficients], 1e-14);
    }

    [Fact]
    public void StepsAllocateNothingEvenWhenAnOutlierLeaves()
    {
        var random = new Random(1);
        double[][] rows = [.. Enumerable.Range(0, 300).Select(step => random.Normals(Columns))];
        rows[100][0] = 1e9;
        (ElasticNetSolver lasso, LeastSquaresSolver squares, RollingWindow window) = (new(), new(), new(Columns, 50));
        Allocation.None(() =>
        {
            foreach (double[] row in rows)
            {
                window.Add(row, row[1] + (row[2] * row[3]));
                if (window.Count < 50) continue;
                lasso.ForNextCall(lambda: 0.05).FitPath(window);
                squares.Fit(window);
            }
        });
    }

    [Fact]
    public void ARefusedRowChangesNothing()
    {
        var window = new RollingWindow(1, 1);
        Assert.Throws<InvalidOperationException>(window.RemoveOldest);
        Assert.Contains("no rows", Assert.Throws<ArgumentException>(() => new LeastSquaresSolver().Fit(window)).Message);
        Assert.All<Action>([() => window.Add([1, 2], 1), () => window.Add([double.NaN], 1), () => window.Add([1], double.NaN), () => window.Add([1e200], 1), () => window.Add([1], 1, 0)],
            add => Assert.Throws<ArgumentException>(add));
        Assert.Equal(0, window.Count);
    }
}
