using System.Text.Json;

namespace Lariat.Tests;

public class MmEstimatorTests
{
    private static readonly RobustOptions Mm = new() { Method = RobustMethod.MM };

    [Theory]
    [InlineData("plain")]
    [InlineData("few")]
    [InlineData("weighted")]
    [InlineData("tuned")]
    [InlineData("origin")]
    [InlineData("leverage")]
    public void AgreesWithLmrobFromAnySeed(string name)
    {
        JsonElement expected = Reference.Load("robust-mm").At(name);
        var x = new Matrix(RobustSamples.X.View.Slice(0, 0, name == "few" ? 30 : RobustSamples.Y.Length, 4));
        for (int i = 0; i < 100 && name == "leverage"; i++) x[i, 0] += 40;
        foreach (long seed in (long[])[1, -7, long.MaxValue])
        {
            RobustOptions options = Mm with { Seed = seed, Intercept = name != "origin", Tuning = name == "tuned" ? [3.44] : null };
            RobustFit fit = RobustRegression.Fit(x, RobustSamples.Y.AsSpan(0, x.Rows), options, name == "weighted" ? RobustSamples.Age : []);
            Assert.True(fit.Converged);
            Near.Equal(expected.Number("scale"), fit.Scale, 1e-8);
            Near.Each(expected.Numbers("estimate"), [.. fit.Table.Select(row => row.Estimate)], 1e-7);
            Near.Each(expected.Numbers("se"), [.. fit.Table.Select(row => row.StandardError)], 1e-7);
            Near.Equal(expected.Numbers("weights"), fit.RowWeights[..20], 1e-7);
        }
    }

    [Seeded(60)]
    public void SolvesItsEstimatingEquations(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(random.Next(8) == 0 ? random.Next(700, 15_000) : random.Next(15, 200), random.Next(1, 5), 0.5);
        double[] y = random.HeavyResponse(x);
        RobustFit fit = RobustRegression.Fit(x, y, Mm with { Seed = seed, Starts = 100 });
        Assert.True(fit.Converged);
        AssertBalanced(x, fit.Model.ResidualsOf(x, y), 4.685061 * fit.Scale);

        // With the first stage's constant, the second stays at the S-estimate.
        RobustFit first = RobustRegression.Fit(x, y, Mm with { Seed = seed, Starts = 100, Tuning = [1.54764] });
        double[] residuals = first.Model.ResidualsOf(x, y);
        Assert.Equal(fit.Scale, first.Scale);
        AssertBalanced(x, residuals, 1.54764 * fit.Scale);
        Near.Equal((y.Length - x.Columns - 1) / 2.0, TotalLoss(residuals, 1.54764 * fit.Scale), 1e-9);
        Assert.True(TotalLoss(fit.Model.ResidualsOf(x, y), 4.685061 * fit.Scale) <= TotalLoss(residuals, 4.685061 * fit.Scale));
    }

    [Seeded(30)]
    public void IsEquivariant(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(random.Next(30, 90), random.Next(1, 4));
        double[] y = random.HeavyResponse(x);
        double factor = -Math.Pow(10, random.Next(-8, 9));
        var (otherX, otherY, follow) = random.Transform(x, y, factor);
        RobustFit fit = RobustRegression.Fit(x, y, Mm with { Starts = 200 }), other = RobustRegression.Fit(otherX, otherY, Mm with { Starts = 200 });
        Near.Equal(follow(fit.Model.Fitted(x)), other.Model.Fitted(otherX), 1e-7);
        Near.Equal(-factor * fit.Scale, other.Scale, 1e-7);
        Near.Equal(-factor * FirstRowError(fit, x), FirstRowError(other, otherX), 1e-6);

        static double FirstRowError(RobustFit fit, Matrix x) =>
            ((EstimatedLinearModel)fit.Model).StandardError([.. Enumerable.Range(0, x.Columns).Select(j => x[0, j])]);
    }

    [Seeded(30)]
    public void BreaksDownAtItsBreakdownPointAndNoSooner(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(random.Next(20, 80), random.Next(1, 4));
        double[] y = random.Response(x);
        int enough = (int)Math.Round(x.Rows * Robustness.BreakdownPoint(Mm, x.Rows, x.Columns));
        for (int i = 0; i < enough - 1; i++) Spoil(i);
        RobustFit fit = RobustRegression.Fit(x, y, Mm);
        Assert.InRange(Math.Max(fit.Scale, Vectors.MaxAbs(fit.Model.Parameters())), 0, 1e3);
        Assert.Equal(Enumerable.Range(0, enough - 1), fit.RejectedRows);

        Spoil(enough - 1);
        fit = RobustRegression.Fit(x, y, Mm);
        Assert.InRange(Math.Max(fit.Scale, Vectors.MaxAbs(fit.Model.Parameters())), 1e3, double.MaxValue);

        void Spoil(int row)
        {
            x[row, 0] = 1e3 * random.Normal();
            y[row] = 1e12 * (1 + random.NextDouble());
        }
    }

    [Seeded(12)]
    public void FindsRareLevelsThatSubsamplesMissAmongBadLeverage(int seed)
    {
        const int Levels = 8, RowsInLevel = 7;
        var random = new Random(seed);
        var x = new Matrix(12_000, Levels + 1);
        random.Normals(x.Rows).CopyTo(x.Column(0));
        for (int i = 0; i < Levels * RowsInLevel; i++) x[i, 1 + (i / RowsInLevel)] = 1;
        double[] truth = [40, .. Enumerable.Range(1, Levels).Select(level => 30.0 * level)];
        double[] y = [.. new LinearModel(0, truth).Fitted(x).Select(mean => mean + (0.1 * random.Normal()))];
        for (int i = 0; i < x.Rows; i += 4) x[i, 0] += 20 + (5 * random.Normal());
        RobustFit fit = RobustRegression.Fit(x, y, Mm with { Seed = seed, Starts = 100 });
        Assert.True(fit.Converged);
        Assert.All(truth.Zip(fit.Model.Coefficients.ToArray()), pair => Assert.InRange(pair.First - pair.Second, -0.3, 0.3));
    }

    [Fact]
    public void HasStandardErrorsHoweverFewTheRows()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 40; trial++)
        {
            Matrix x = random.Matrix(random.Next(7, 14), 4);
            RobustFit fit = RobustRegression.Fit(x, random.HeavyResponse(x), Mm with { Starts = 100 });
            Assert.All(fit.Table, row => Assert.InRange(row.StandardError, 1e-6, 1e6));
        }
    }

    [Fact]
    public void SaysWhenItStopsEarlyAndRefusesATooSmallConstant()
    {
        Assert.False(RobustRegression.Fit(RobustSamples.X, RobustSamples.Y, Mm with { MaxIterations = 2 }).Converged);
        Assert.Contains("at least its S-estimate's",
            Assert.Throws<ArgumentException>(() => RobustRegression.Fit(RobustSamples.X, RobustSamples.Y, Mm with { Tuning = [1] })).Message);
    }

    private static void AssertBalanced(Matrix x, double[] residuals, double reach)
    {
        double[] psi = [.. residuals.Select(residual => residual / reach).Select(u => Math.Abs(u) < 1 ? u * Math.Pow(1 - (u * u), 2) : 0)];
        Assert.InRange(Math.Abs(psi.Average()), 0, 1e-9);
        for (int j = 0; j < x.Columns; j++) Assert.InRange(Math.Abs(Vectors.Dot(x.Column(j), psi)) / psi.Length, 0, 1e-9);
    }

    private static double TotalLoss(double[] residuals, double reach) =>
        residuals.Sum(residual => 1 - Math.Pow(Math.Max(0, 1 - Math.Pow(residual / reach, 2)), 3));
}
