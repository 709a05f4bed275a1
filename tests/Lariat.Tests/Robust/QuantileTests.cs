using System.Text.Json;

namespace Lariat.Tests;

public class QuantileTests
{
    [Theory]
    [InlineData("low", 0.1)]
    [InlineData("median", 0.5)]
    [InlineData("weightedQuantile", 0.75)]
    public void AgreesWithRq(string name, double tau)
    {
        JsonElement expected = Reference.Load("robust").At(name);
        QuantileModel fit = QuantileRegression.Fit(RobustSamples.X, RobustSamples.Y, new() { Taus = [0.3, tau] }, tau == 0.75 ? RobustSamples.Age : [])[1];
        Near.Each(expected.Numbers("estimate"), fit.Parameters(), 1e-10);
        Near.Each(expected.Numbers("se"), [.. fit.Table.Select(row => row.StandardError)], 1e-6);
        Near.Equal(expected.Number("objective"), fit.Objective, 1e-11);
        Near.Equal(fit.Table[0].StandardError, fit.StandardError(new double[4]), 1e-10);
    }

    [Seeded(200)]
    public void APlainFitIsAnOptimalVertex(int seed)
    {
        var random = new Random(seed);
        var (x, y, weights) = Problem(random, random.Next(10) == 0 ? random.Next(3000, 9000) : random.Next(40, 200), random.Next(1, 7));
        bool intercept = random.Next(4) > 0;
        QuantileModel fit = QuantileRegression.Fit(x, y, new() { Taus = [Tau(random)], Intercept = intercept }, weights)[0];
        QuantileOptimality.Holds(fit, x, y, weights, intercept);
        Assert.InRange(fit.ResidualsOf(x, y).Count(residual => Math.Abs(residual) < 1e-11), fit.Table.Count, y.Length);
    }

    [Seeded(150)]
    public void EveryPointOfAPenalisedPathIsOptimal(int seed)
    {
        var random = new Random(seed);
        var (x, y, weights) = random.Next(15) == 0 ? Problem(random, random.Next(3000, 6000), random.Next(1, 6))
            : Problem(random, random.Next(12, 80), random.Next(2, 30));
        if (random.Next(4) == 0) x.Column(0).CopyTo(x.Column(x.Columns - 1));
        bool intercept = random.Next(4) > 0;
        var penalty =
            new QuantilePenalty { Alpha = random.Next(3) switch { 0 => 0, 1 => 1, _ => random.NextDouble() }, LambdaCount = random.Next(2, 12), LambdaRatio = 0.01 };
        ReadOnlySpan<QuantileModel> path = QuantileRegression.Fit(x, y,
            new() { Taus = [Tau(random)], Intercept = intercept, Penalty = penalty }, weights).Path(0);
        foreach (QuantileModel fit in path) QuantileOptimality.Holds(fit, x, y, weights, intercept);
        if (penalty.Alpha >= 1e-3) Assert.Equal(0, Vectors.MaxAbs(path[0].Coefficients));
    }

    [Seeded(12)]
    public void FitsToManyRowsAreOptimalWithOrWithoutAMassOfTies(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(random.Next(20_000, 30_000), 2, 0.5);
        double step = random.Next(3) * 2;
        double[] y = Array.ConvertAll(random.HeavyResponse(x), value => step == 0 ? value : Math.Round(value / step));
        double[] weights = random.Uniforms(y.Length, 0.5, 2);
        var options = new QuantileOptions { Taus = [0.2 + (0.6 * random.NextDouble())], StandardErrors = false };
        QuantileOptimality.Holds(QuantileRegression.Fit(x, y, options, weights)[0], x, y, weights);
        options = options with { Penalty = new() { Lambdas = [0.1, 0.06, 0.04, 0.025] } };
        foreach (QuantileModel fit in QuantileRegression.Fit(x, y, options, weights).Path(0)) QuantileOptimality.Holds(fit, x, y, weights);
    }

    [Seeded(30)]
    public void IsEquivariant(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(random.Next(30, 200), random.Next(1, 5));
        double[] y = random.HeavyResponse(x);
        double tau = 0.05 + (0.9 * random.NextDouble()), factor = Math.Pow(10, random.Next(-8, 9)) * (random.Next(2) == 0 ? 1 : -1);
        var (otherX, otherY, follow) = random.Transform(x, y, factor);
        QuantileModel fit = QuantileRegression.Fit(x, y, new() { Taus = [tau] })[0],
            other = QuantileRegression.Fit(otherX, otherY, new() { Taus = [factor > 0 ? tau : 1 - tau] })[0];
        Near.Equal(follow(fit.Fitted(x)), other.Fitted(otherX), 1e-9);
    }

    [Fact]
    public void MovingRowsAwayFromTheLineChangesNothing()
    {
        var random = new Random(1);
        Matrix x = random.Matrix(20_000, 4);
        double[] y = random.HeavyResponse(x);
        QuantileModel fit = QuantileRegression.Fit(x, y)[0];
        double[] moved = [.. y.Zip(fit.ResidualsOf(x, y), (value, residual) => Math.Abs(residual) > 1 ? 1e12 * residual : value)];
        Near.Equal(fit.Parameters(), QuantileRegression.Fit(x, moved)[0].Parameters(), 1e-11);
        Assert.Equal(fit.Table, QuantileRegression.Fit(x.View.ToArray(), y, new() { Threads = 3 })[0].Table);
    }

    [Fact]
    public void AConstantResponseHasAFitButNoStandardErrors()
    {
        QuantileModel fit = QuantileRegression.Fit(new Random(1).Matrix(5000, 2), Enumerable.Repeat(3.0, 5000).ToArray())[0];
        Assert.Equal([3, 0, 0], fit.Parameters());
        Assert.Equal((true, false), (fit.Converged, fit.HasStandardErrors));
    }

    [Fact]
    public void CrossValidationScoresTheCheckLossOfFitsToTheOtherFolds()
    {
        var random = new Random(2);
        Matrix x = random.Matrix(90, 8);
        double[] y = random.Response(x), offset = random.Normals(90), lambdas = [1, 0.03, 0.001], expected = new double[3];
        var options = new QuantileOptions { Taus = [0.6, 0.25], Penalty = new() { Lambdas = lambdas } };
        for (int fold = 0; fold < 3; fold++)
        {
            double[] weights = [.. y.Select((_, i) => i % 3 == fold ? 0.0 : 1)];
            foreach ((int point, QuantileModel fit) in QuantileRegression.Fit(x, y, options, weights, offset).Path(1).ToArray().Index())
                expected[point] += fit.ResidualsOf(x, y).Select((residual, i) =>
                    (1 - weights[i]) * (residual - offset[i])).Sum(r => r * (r < 0 ? -0.75 : 0.25)) / 90;
        }

        var folds = Folds.Given([.. y.Select((_, i) => i % 3)]);
        QuantileSet fits = QuantileRegression.CrossValidate(x, y, folds, options with { Threads = 2 }, offset: offset);
        Near.Each(expected, fits.Curves[1].Mean, 1e-12);
        Assert.Equal(lambdas[Array.IndexOf(expected, expected.Min())], fits.AtMinimum(1).Lambda);

        double Best(params double[] alphas) =>
            QuantileRegression.CrossValidate(x, y, folds, new() { Penalty = new() { Lambdas = lambdas, AlphaGrid = alphas } }).Curves[0].Mean.ToArray().Min();
        Assert.Equal(Math.Min(Best(0), Best(1)), Best(0, 1));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(double.NaN)]
    public void TauMustBeAQuantile(double tau) =>
        Assert.Contains("above 0 and below 1",
            Assert.Throws<ArgumentException>(() => QuantileRegression.Fit(RobustSamples.X, RobustSamples.Y, new() { Taus = [tau] })).Message);

    private static double Tau(Random random) => random.Next(4) switch { 0 => 0.5, 1 => 0.75, 2 => 0.02, _ => 0.01 + (0.98 * random.NextDouble()) };

    /// <summary>Half the problems are on a coarse grid, so that rows repeat and many lie on the solution.</summary>
    private static (Matrix X, double[] Y, double[] Weights) Problem(Random random, int rows, int columns)
    {
        Matrix x = random.Matrix(rows, columns, 0.5);
        double[] y = random.HeavyResponse(x);
        if (random.Next(2) == 0)
        {
            y = Array.ConvertAll(y, value => Math.Round(value));
            for (int i = 0; i < rows * columns; i++) x[i % rows, i / rows] = Math.Round(x[i % rows, i / rows]);
        }

        bool weighted = random.Next(3) == 0;
        return (x, y, [.. y.Select(_ => weighted ? random.Next(8) / 2.0 : 1)]);
    }
}
