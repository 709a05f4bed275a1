using System.Text.Json;

namespace Lariat.Tests;

public class MEstimatorTests
{
    [Theory]
    [InlineData("huber", RobustMethod.Huber, null)]
    [InlineData("hampel", RobustMethod.Hampel, null)]
    [InlineData("bisquare", RobustMethod.Bisquare, null)]
    [InlineData("tuned", RobustMethod.Hampel, new[] { 1, 1.5, 4 })]
    [InlineData("weighted", RobustMethod.Huber, null)]
    public void AgreesWithRlm(string name, RobustMethod method, double[]? tuning)
    {
        JsonElement expected = Reference.Load("robust").At(name);
        RobustFit fit = RobustRegression.Fit(RobustSamples.X, RobustSamples.Y, new() { Method = method, Tuning = tuning }, name == "weighted"
            ? RobustSamples.Age : []);
        Assert.True(fit.Converged);
        Near.Each(expected.Numbers("estimate"), fit.Model.Parameters(), 1e-8);
        Near.Each(expected.Numbers("se"), [.. fit.Table.Select(row => row.StandardError)], 1e-8);
        Near.Equal(expected.Number("scale"), fit.Scale, 1e-8);
        Near.Equal(expected.Numbers("weights"), fit.RowWeights[..20], 1e-8);
    }

    [Seeded(300)]
    public void SolvesItsEstimatingEquations(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(random.Next(25, 300), random.Next(1, 5), 0.5);
        double[] y = random.HeavyResponse(x);
        var method = (RobustMethod)random.Next(3);
        RobustFit fit = RobustRegression.Fit(x, y, new() { Method = method });

        double[] residuals = fit.Model.ResidualsOf(x, y), sizes = [.. residuals.Select(Math.Abs).Order()];
        Assert.True(fit.Converged);
        Near.Equal((sizes[(y.Length - 1) / 2] + sizes[y.Length / 2]) / 2 / 0.6745, fit.Scale, 1e-8);
        double[] psi = [.. residuals.Select(residual => Math.Sign(residual) * Psi(method, Math.Abs(residual) / fit.Scale))];
        Assert.InRange(Math.Abs(psi.Average()), 0, 1e-8);
        for (int j = 0; j < x.Columns; j++) Assert.InRange(Math.Abs(Vectors.Dot(x.Column(j), psi)) / y.Length, 0, 1e-8);
    }

    [Seeded(30)]
    public void EveryMethodIsEquivariant(int seed)
    {
        var random = new Random(seed);
        var options = new RobustOptions { Method = (RobustMethod)random.Next(5), Starts = 200 };

        // A minimax step leaves tied residuals, so rounding can steer a random search; an exhaustive one has a single answer.
        Matrix x = random.Matrix(options.Method == RobustMethod.LeastMedianOfSquares ? random.Next(11, 17) : random.Next(30, 90), random.Next(1, 4));
        double[] y = random.HeavyResponse(x);
        double factor = -Math.Pow(10, random.Next(-8, 9));
        var (otherX, otherY, follow) = random.Transform(x, y, factor);
        RobustFit fit = RobustRegression.Fit(x, y, options), other = RobustRegression.Fit(otherX, otherY, options);
        Near.Equal(follow(fit.Model.Fitted(x)), other.Model.Fitted(otherX), 1e-7);
        Near.Equal(-factor * fit.Scale, other.Scale, 1e-7);
    }

    [Theory]
    [InlineData(RobustMethod.Huber)]
    [InlineData(RobustMethod.Hampel)]
    [InlineData(RobustMethod.Bisquare)]
    [InlineData(RobustMethod.LeastTrimmedSquares)]
    [InlineData(RobustMethod.LeastMedianOfSquares)]
    [InlineData(RobustMethod.MM)]
    public void MostRowsOnAPlaneGiveAScaleOfZero(RobustMethod method)
    {
        Matrix x = new Random(1).Matrix(100, 2);
        double[] y = new LinearModel(0.3, [2, -0.7]).Fitted(x);
        for (int i = 0; i < 15; i++) y[i] += 5 + i;
        RobustFit fit = RobustRegression.Fit(x, y, new() { Method = method });
        Assert.Equal((true, 0), (fit.Converged, fit.Scale));
        Near.Each([0.3, 2, -0.7], fit.Model.Parameters(), 1e-12);
        Assert.Equal(Enumerable.Range(0, 15), fit.RejectedRows);

        RobustFit constant = RobustRegression.Fit(x, Enumerable.Repeat(7.0, 100).ToArray(), new() { Method = method });
        Assert.Equal([7, 0, 0, 0], [.. constant.Model.Parameters(), constant.Scale]);
    }

    [Seeded(20)]
    public void ConvergesWhenTheErrorsAreNearlyRounding(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(100, 1);
        foreach (ref double value in x.Column(0)) value = Math.Exp(4 * value);
        RobustFit fit = RobustRegression.Fit(x, random.Response(x, 1e-9), new() { Method = (RobustMethod)random.Next(3) });
        Assert.True(fit.Converged);
        Assert.InRange(fit.Scale, 5e-10, 2e-9);
    }

    [Fact]
    public void ATrimmedStartResistsBadLeverage()
    {
        var random = new Random(2);
        Matrix x = random.Matrix(200, 1);
        double[] y = [.. x.Column(0).ToArray().Select(value => (2 * value) + (0.1 * random.Normal()))];
        for (int i = 0; i < 60; i++) x[i, 0] += 30;
        var options = new RobustOptions { Method = RobustMethod.Bisquare };
        Assert.InRange(RobustRegression.Fit(x, y, options).Model.Coefficients[0], -0.5, 0.5);
        Near.Equal(2, RobustRegression.Fit(x, y, options with { Start = RobustStart.Trimmed }).Model.Coefficients[0], 0.02);
    }

    [Fact]
    public void AHugeConstantGivesLeastSquaresEvenOnNearlyDependentColumns()
    {
        var random = new Random(3);
        var x = new Matrix(80, 4);
        for (int i = 0; i < x.Rows * 4; i++) x[i / 4, i % 4] = Math.Pow(10 + (i / 4 / 40.0), (i % 4) + 1);
        double[] y = random.Normals(80), weights = random.Uniforms(80, 0.5, 2), offset = random.Normals(80);
        weights[5] = 0;
        RobustFit fit = RobustRegression.Fit(x, y, new() { Tuning = [1e9] }, weights, offset);
        LinearFit expected = LeastSquares.Fit(x, y, null, weights, offset);
        Near.Each(expected.Model.Parameters(), fit.Model.Parameters(), 1e-7);
        Near.Each([.. expected.Table.Select(row => row.StandardError)], [.. fit.Table.Select(row => row.StandardError)], 1e-7);
        Assert.True(double.IsNaN(fit.RowWeights[5]));
    }

    [Theory]
    [InlineData(RobustMethod.Bisquare)]
    [InlineData(RobustMethod.LeastTrimmedSquares)]
    [InlineData(RobustMethod.MM)]
    public void ThreadsAndLayoutChangeNoBit(RobustMethod method)
    {
        var random = new Random(4);
        Matrix x = random.Matrix(40_000, 3);
        double[] y = random.HeavyResponse(x);
        Assert.Equal(RobustRegression.Fit(x, y, new() { Method = method }).Model.Parameters(),
            RobustRegression.Fit(x.View.ToArray(), y, new() { Method = method, Threads = 3 }).Model.Parameters());
    }

    [Theory]
    [InlineData(RobustMethod.Huber)]
    [InlineData(RobustMethod.MM)]
    public void CrossValidationScoresFitsToTheOtherFolds(RobustMethod method)
    {
        var random = new Random(5);
        Matrix x = random.Matrix(90, 2);
        double[] y = random.HeavyResponse(x), weights = random.Uniforms(90, 0.5, 2), offset = random.Normals(90);
        var options = new RobustOptions { Method = method, Measure = Measure.MeanAbsoluteError, Threads = 2 };
        double total = 0;
        for (int fold = 0; fold < 3; fold++)
        {
            int[] training = [.. Enumerable.Range(0, 90).Where(i => i % 3 != fold)];
            MatrixView rows = MatrixView.RowMajor([.. training.SelectMany(i => new[] { x[i, 0], x[i, 1] })], 60, 2);
            RobustFit fit = RobustRegression.Fit(rows, [.. training.Select(i => y[i] - offset[i])], options, [.. training.Select(i => weights[i])]);
            total += fit.Model.ResidualsOf(x, y).Select((residual, i) => i % 3 == fold ? weights[i] * Math.Abs(residual - offset[i]) : 0).Sum();
        }

        var folds = Folds.Given([.. y.Select((_, i) => i % 3)]);
        ValidationCurve curve = RobustRegression.CrossValidate(x, y, folds, options, weights, offset);
        Assert.True(curve.Converged);
        Near.Equal(total / weights.Sum(), curve.Mean[0], 1e-10);
        Assert.False(RobustRegression.CrossValidate(x, y, folds, options with { MaxIterations = 1 }).Converged);
    }

    [Fact]
    public void SaysWhenItStopsEarly()
    {
        Assert.False(RobustRegression.Fit(RobustSamples.X, RobustSamples.Y, new() { MaxIterations = 2 }).Converged);
        Assert.ThrowsAny<OperationCanceledException>(() =>
            RobustRegression.Fit(RobustSamples.X, RobustSamples.Y, new() { Cancellation = new(canceled: true) }));
    }

    [Fact]
    public void BadInputIsNamed()
    {
        static void Refuses(string words, double[,] x, RobustOptions? options = null) =>
            Assert.Contains(words, Assert.ThrowsAny<ArgumentException>(() => RobustRegression.Fit(x, new Random(1).Normals(x.GetLength(0)), options)).Message);

        Refuses("too few rows", new double[,] { { 1 }, { 2 } });
        Refuses("x[1, 0] is NaN", new[,] { { 1 }, { double.NaN }, { 2 } });
        Refuses("3 tuning constants", new double[3, 0], new() { Method = RobustMethod.Hampel, Tuning = [1] });
        Refuses("in order", new double[3, 0], new() { Method = RobustMethod.Hampel, Tuning = [1, 3, 2] });
    }

    private static double Psi(RobustMethod method, double u) => method switch
    {
        RobustMethod.Huber => Math.Min(u, 1.345),
        RobustMethod.Hampel => u < 2 ? u : u < 4 ? 2 : u < 8 ? (8 - u) / 2 : 0,
        _ => u < 4.685 ? u * Math.Pow(1 - Math.Pow(u / 4.685, 2), 2) : 0,
    };
}
