namespace Lariat.Tests;

public class LocalRegressionTests
{
    [Seeded(80)]
    public void EachFitIsAWeightedLeastSquaresPolynomial(int seed)
    {
        var random = new Random(seed);
        int dimensions = Math.Max(1, random.Next(-1, 5)), varying = Math.Max(0, random.Next(-2, 3)), n = random.Next(150, 700);
        Matrix x = random.Matrix(n, varying + dimensions);
        double[] y = random.Normals(n), weights = random.Uniforms(n, 0.5, 2);
        var options = new LocalOptions { Degree = random.Next(3), Kernel = (LocalKernel)random.Next(4), VaryingColumns = varying, Standardize = false, Surface = LocalSurface.Direct };
        options = random.Next(2) == 0 ? options with { Neighbours = random.Next(100, 150) } : options with { Bandwidth = 1.5 + dimensions };
        LocalModel model = LocalRegression.Fit(x, y, options, weights);

        double[] row = Row(x, 0),
            distances = [.. Enumerable.Range(0, n).Select(i => Math.Sqrt(Row(x, i).Zip(row, (a, b) => (a - b) * (a - b)).Skip(varying).Sum()))];
        double radius = options.Bandwidth ?? distances.Order().ElementAt(options.Neighbours!.Value - 1);
        double[] local = [.. distances.Select((distance, i) => weights[i] * Kernel(options.Kernel, distance / radius))];
        double[][] design = [.. Enumerable.Range(0, n).Select(i => Expand(Row(x, i), row, varying, options.Degree))];
        var gram = new Matrix(design[0].Length, design[0].Length);
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < gram.Columns; j++) Vectors.AddScaled(local[i] * design[i][j], design[i], gram.Column(j));
        }

        double[] solved = [.. design[0]];
        Assert.True(Cholesky.TryFactor(gram, new()));
        Cholesky.Solve(gram, solved);
        double[] smoother = [.. design.Select((own, i) => local[i] * Vectors.Dot(own, solved))];
        Near.Equal(10 + Vectors.Dot(smoother, y), 10 + model.Predict(row), 1e-9);
        Near.Equal(smoother[0], model.Leverage(row, weights[0]), 1e-8);
        Near.Equal(model.Summary.Sigma * Math.Sqrt(smoother.Select((share, i) => share * share / weights[i]).Sum()), model.StandardError(row), 1e-8);
        double[] coefficients = new double[1 + varying];
        model.CoefficientsAt(row.AsSpan(varying), coefficients);
        Near.Equal(10 + model.Predict(row), 10 + Vectors.Dot(coefficients, [1, .. row[..varying]]), 1e-12);
    }

    [Seeded]
    public void DegenerateNeighbourhoodsNeverGiveNaN(int seed)
    {
        var random = new Random(seed);
        var x = new Matrix(80, random.Next(1, 4));
        foreach (ref double value in x.Data.AsSpan()) value = random.Next(4) == 0 ? 1000 * random.Next(3) : 0;
        var options = new LocalOptions { Degree = random.Next(3), Kernel = (LocalKernel)random.Next(4), RobustIterations = random.Next(2), Surface = (LocalSurface)random.Next(1, 3) };
        LocalModel model = LocalRegression.Fit(x, random.Normals(80), random.Next(2) == 0 ? options with { Span = 0.2 } : options with { Bandwidth = 0.01 });
        Assert.All([-1e6, 0, 500, 1000, 1234], at => Assert.InRange(model.Predict([.. Enumerable.Repeat(at, x.Columns)]), -1e12, 1e12));
        Assert.InRange(model.Summary.DegreesOfFreedom, 0.5, 80);
    }

    [Fact]
    public void TiesThatFillTheNeighbourhoodAreAveraged()
    {
        double[] x = [.. Enumerable.Range(0, 40).Select(i => Math.Max(0.0, i - 29))], y = new Random(1).Normals(40);
        Near.Equal(y[..30].Average(), LocalRegression.Fit(MatrixView.FromColumn(x), y, new() { Span = 0.3 }).Predict([0.0]), 1e-12);
    }

    [Theory]
    [InlineData(1, 0, 0.3, 1e-3)]
    [InlineData(1, 1, 0.3, 2e-3)]
    [InlineData(2, 0, 0.3, 0.03)]
    [InlineData(2, 0, 0.99, 0.03)]
    public void TheInterpolatedSurfaceIsAsCloseAsItSays(int dimensions, int varying, double correlation, double allowed)
    {
        var random = new Random(2);
        Matrix x = random.Matrix(2000, dimensions + varying, correlation);
        double[] y = [.. Enumerable.Range(0, x.Rows).Select(i => Row(x, i).Sum(Math.Sin) + (0.3 * random.Normal()))], exact = new double[x.Rows],
            near = new double[x.Rows];
        var options = new LocalOptions { Span = 0.3, VaryingColumns = varying };
        LocalModel direct = LocalRegression.Fit(x, y, options), grid = LocalRegression.Fit(x, y, options with { Surface = LocalSurface.Interpolated });
        direct.Predict(x, exact);
        grid.Predict(x, near);
        double[] gaps = [.. exact.Zip(near, (a, b) => Math.Abs(a - b)).Order()];
        Assert.InRange(grid.Summary.InterpolationError, gaps[1800], gaps[^1] + 1e-12);
        Assert.InRange(gaps[^20], 0, allowed);
        Near.Equal(direct.Summary.DegreesOfFreedom, grid.Summary.DegreesOfFreedom, 0.01);
        Near.Equal(direct.StandardError(Row(x, 0)), grid.StandardError(Row(x, 0)), 0.02);
    }

    [Fact]
    public void RobustFitsIgnoreOutliersAndTheBestSpanIsKept()
    {
        var random = new Random(3);
        double[] x = random.Uniforms(500, 0, 12), y = [.. x.Select(at => Math.Sin(at) + (0.2 * random.Normal()))];
        LocalModel chosen = LocalRegression.Fit(MatrixView.FromColumn(x), y, new() { Spans = [0.02, 0.25, 0.9] });
        Assert.Equal((0.25, 3), (chosen.Summary.Span, chosen.Candidates.Length));
        for (int i = 0; i < 20; i++) y[i] += 30;
        LocalModel robust = LocalRegression.Fit(MatrixView.FromColumn(x), y, new() { Span = 0.25, RobustIterations = 3 });
        Assert.All([1.0, 4, 8, 11], at => Assert.InRange(robust.Predict([at]) - Math.Sin(at), -0.1, 0.1));
        Assert.InRange(robust.Summary.Sigma, 0.17, 0.24);
    }

    [Theory]
    [InlineData(LocalSurface.Direct)]
    [InlineData(LocalSurface.Interpolated)]
    public void ThreadsChangeNoBitAndPredictingAllocatesNothing(LocalSurface surface)
    {
        var random = new Random(4);
        Matrix x = random.Matrix(600, 2);
        double[] y = random.Response(x), row = [0.1, 0.2];
        LocalModel one = LocalRegression.Fit(x, y, new() { Surface = surface }), three = LocalRegression.Fit(x, y, new() { Surface = surface, Threads = 3 });
        Assert.Equal((one.Summary, one.Predict(row)), (three.Summary, three.Predict(row)));
        Allocation.None(() => _ = one.Predict(row) + one.StandardError(row));
        Assert.True(double.IsNaN(one.Predict([0, double.NaN])));
        Assert.Throws<OperationCanceledException>(() => LocalRegression.Fit(x, y, new() { Surface = surface, Cancellation = new(true) }));
    }

    [Fact]
    public void ASmallSpanIsToldItsRange()
    {
        double[] x = new Random(5).Normals(300);
        Assert.Contains("at least 0.0134", Assert.Throws<ArgumentException>(() =>
            LocalRegression.Fit(MatrixView.FromColumn(x), x, new() { Span = 0.01 })).Message);
        Assert.Contains("from 4 to 300",
            Assert.Throws<ArgumentException>(() => LocalRegression.Fit(MatrixView.FromColumn(x), x, new() { Neighbours = 301 })).Message);
        Assert.Equal(0.0134, LocalRegression.Fit(MatrixView.FromColumn(x), x, new() { Span = 0.0134 }).Summary.Span);
    }

    private static double[] Row(Matrix x, int row) => [.. Enumerable.Range(0, x.Columns).Select(j => x[row, j])];

    private static double Kernel(LocalKernel kernel, double u) => kernel switch
    {
        LocalKernel.Gaussian => Math.Exp(-u * u / 2),
        _ when u > 1 => 0,
        LocalKernel.Tricube => Math.Pow(1 - (u * u * u), 3),
        LocalKernel.Epanechnikov => 1 - (u * u),
        _ => 1,
    };

    private static double[] Expand(double[] row, double[] point, int varying, int degree)
    {
        double[] first = degree == 0 ? [] : [.. row.Zip(point, (a, b) => a - b).Skip(varying)], linear = [1, .. row[..varying]];
        double[] monomials = [1, .. first, .. degree < 2 ? [] : first.SelectMany((a, k) => first.Skip(k).Select(b => a * b))];
        return [.. monomials.SelectMany(monomial => linear.Select(value => monomial * value))];
    }
}
