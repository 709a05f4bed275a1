namespace Lariat.Tests;

public class TrimmedTests
{
    private static readonly RobustOptions Lts = new() { Method = RobustMethod.LeastTrimmedSquares };
    private static readonly RobustOptions Lms = new() { Method = RobustMethod.LeastMedianOfSquares };

    [Fact]
    public void BothAreAtLeastAsGoodAsR()
    {
        RobustFit lts = RobustRegression.Fit(RobustSamples.X, RobustSamples.Y, Lts), lms = RobustRegression.Fit(RobustSamples.X, RobustSamples.Y, Lms);
        Near.Equal(Squares(lts.Model, RobustSamples.X, RobustSamples.Y)[..224].Sum(), lts.Objective, 1e-10);
        Near.Equal(Squares(lms.Model, RobustSamples.X, RobustSamples.Y)[220], lms.Objective, 1e-10);
        Assert.InRange(lts.Objective, 0, Reference.Load("robust").Number("lts") * (1 + 1e-10));
        Assert.InRange(lms.Objective, 0, Reference.Load("robust").Number("lms") * (1 + 1e-10));
    }

    [Seeded(20)]
    public void SmallTrimmedSquaresAreTheBestOfAllSubsets(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(random.Next(6, 12), random.Next(1, 3));
        double[] y = random.HeavyResponse(x);
        RobustFit fit = RobustRegression.Fit(x, y, Lts);
        double best = Enumerable.Range(0, 1 << x.Rows).Where(set => int.PopCount(set) == fit.KeptRows)
            .Min(set => LeastSquares.Fit(x, y, null, [.. Enumerable.Range(0, x.Rows).Select(row => (double)((set >> row) & 1))]).Deviance);
        Assert.True(fit.IsExhaustive);
        Near.Equal(best, fit.Objective, 1e-8);
    }

    /// <summary>The narrowest band that covers h points is parallel to a line through two of them.</summary>
    [Seeded(20)]
    public void ASmallMedianOfSquaresIsTheNarrowestBand(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(random.Next(7, 25), 1);
        double[] y = random.HeavyResponse(x);
        int n = y.Length, h = (n + 1) / 2;
        double narrowest = (from a in Enumerable.Range(0, n)
                            from b in Enumerable.Range(0, a)
                            let heights = y.Select((value, i) => value - (x[i, 0] * (y[a] - y[b]) / (x[a, 0] - x[b, 0]))).Order().ToArray()
                            from first in Enumerable.Range(0, n - h + 1)
                            select heights[first + h - 1] - heights[first]).Min();
        RobustFit fit = RobustRegression.Fit(x, y, Lms);
        Assert.True(fit.IsExhaustive);
        Near.Equal(narrowest * narrowest / 4, fit.Objective, 1e-8);
    }

    [Seeded(24)]
    public void SurvivesContaminationUpToTheBreakdownPoint(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(4) == 0 ? random.Next(700, 2000) : random.Next(20, 80), p = random.Next(1, 3);
        RobustOptions options = (random.Next(2) == 0 ? Lts : Lms) with { Starts = 300, KeptShare = random.Next(2) == 0 ? 0.5 : 0.75 };
        Matrix x = random.Matrix(n, p);
        double[] y = random.Response(x, 0.1);
        int breaking = (int)Math.Round(n * Robustness.BreakdownPoint(options, n, p));
        double far = Math.Pow(10, random.Next(4, 10)), leverage = random.Next(2) == 0 ? 1 : Math.Sqrt(far);
        for (int i = 0; i < breaking - 1; i++)
        {
            for (int j = 0; j < p; j++) x[i, j] *= leverage;
            y[i] = far * (1 + random.NextDouble());
        }

        RobustFit fit = RobustRegression.Fit(x, y, options);
        Assert.InRange(Vectors.MaxAbs(fit.Model.Parameters()), 0, 2);
        Assert.Empty(Enumerable.Range(0, breaking - 1).Except(fit.RejectedRows));
    }

    [Fact]
    public void BreaksDownAtTheBreakdownPoint()
    {
        var random = new Random(5);
        Matrix x = random.Matrix(30, 1);
        double[] y = random.Response(x);
        Assert.Equal(15.0 / 30, Robustness.BreakdownPoint(Lts, 30, 1));
        for (int i = 0; i < 15; i++) y[i] = y[29] + (1e6 * (x[i, 0] - x[29, 0]));
        Near.Equal(1e6, RobustRegression.Fit(x, y, Lts).Model.Coefficients[0], 1e-6);
        Assert.Equal(1.0 / 30, Robustness.BreakdownPoint(new RobustOptions(), 30, 1));
    }

    [Theory]
    [InlineData(RobustMethod.LeastTrimmedSquares)]
    [InlineData(RobustMethod.LeastMedianOfSquares)]
    public void ARareLevelIsFittedAndTheScaleIsConsistent(RobustMethod method)
    {
        var random = new Random(6);
        Matrix x = random.Matrix(8000, 2);
        x.Column(1).Clear();
        x[4321, 1] = 1;
        double[] y = [.. new LinearModel(0, [1, 50]).Fitted(x).Select(mean => mean + random.Normal())];
        RobustFit fit = RobustRegression.Fit(x, y, new() { Method = method });
        Near.Equal(50, fit.Model.Coefficients[1], 0.1);
        Near.Equal(1, fit.Scale, 0.08);
    }

    [Fact]
    public void SensitivityCurvesAndBreakdownPointsOfTheMeanAndTheMedian()
    {
        static double Mean(ReadOnlySpan<double> values) => Vectors.Sum(values) / values.Length;
        static double Median(ReadOnlySpan<double> values) => OrderStatistics.Median(values, new());
        double[] sample = [1, 2, 3, 4, 10];
        Near.Each([-104, 96], Robustness.SensitivityCurve(Mean, sample, [-100, 100]), 1e-13);
        Near.Each([-3, 3], Robustness.SensitivityCurve(Median, sample, [-100, 100]), 1e-13);
        Assert.Equal((0.2, 0.6), (Robustness.BreakdownPoint(Mean, sample), Robustness.BreakdownPoint(Median, sample)));
    }

    [Fact]
    public void HubersSensitivityIsBoundedInTheResponseAndLeastSquaresIsNot()
    {
        var random = new Random(7);
        Matrix x = random.Matrix(50, 1);
        double[] y = random.Response(x);
        double[,] at = { { 1 }, { 1 } };
        Matrix huber = Robustness.SensitivityCurve((a, b) => RobustRegression.Fit(a, b).Model, x, y, at, [1e3, 1e6]);
        Matrix plain = Robustness.SensitivityCurve((a, b) => LeastSquares.Fit(a, b).Model, x, y, at, [1e3, 1e6]);
        Near.Equal(huber[0, 1], huber[1, 1], 1e-6);
        Near.Equal(1e3 * plain[0, 1], plain[1, 1], 1e-2);
    }

    private static double[] Squares(LinearModel model, MatrixView x, double[] y) =>
        [.. model.ResidualsOf(x, y).Select(residual => residual * residual).Order()];
}
