namespace Lariat.Tests;

public class AdditiveTests
{
    [Seeded(20)]
    public void EachSplineIsTheSmoothOfItsPartialResiduals(int seed)
    {
        var random = new Random(seed);
        var family = (Family)random.Next(3);
        Matrix x = random.Matrix(400, 3, 0.5);
        foreach (ref double value in x.Data.AsSpan()) value = Math.Round(value * 4) / 4;
        double[] offset = random.Uniforms(400), weights = random.Uniforms(400, 0.5, 2),
            y = Draw(random, family, i => offset[i] + Math.Sin(x[i, 0]) + (0.3 * x[i, 2]), 400), means = new double[400];
        AdditiveFit fit = Additive.Fit(x, y, [new SplineTerm(0, 4), new SplineTerm(1)], new() { Family = family, Tolerance = 1e-10 }, weights, offset);
        Assert.True(fit.Converged);
        fit.Model.Predict(x, means, offset);
        double[] variances = [.. means.Select(mean => family == Family.Gaussian ? 1 : family == Family.Poisson ? mean : mean * (1 - mean))];
        Near.Equal(4, fit.Terms[0].Whole.DegreesOfFreedom, 1e-9);
        Assert.InRange(y.Select((value, i) => weights[i] * (value - means[i]) * x[i, 2]).Sum(), -1e-6, 1e-6);
        for (int term = 0; term < 2; term++)
        {
            double[] at = x.Column(term).ToArray(), effects = [.. at.Select(value => fit.Model.PartialEffect(term, [value]).Effect)];
            var options = new SplineOptions { DegreesOfFreedom = fit.Terms[term].Whole.DegreesOfFreedom + 1 };
            SplineModel smooth = SmoothingSpline.Fit(at, [.. effects.Select((effect, i) => effect + ((y[i] - means[i]) / variances[i]))], options,
                [.. weights.Zip(variances, (a, b) => a * b)]);
            Near.Equal([.. at.Select(value => smooth.Evaluate(value))], effects, 1e-6);
        }
    }

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Binomial)]
    [InlineData(Family.Poisson)]
    public void StraightTermsGiveTheGlm(Family family)
    {
        var random = new Random(1);
        Matrix x = random.Matrix(300, 4, 0.4);
        x.Column(1).CopyTo(x.Column(3));
        double[] y = Draw(random, family, i => x[i, 0] - (0.5 * x[i, 1]), 300), weights = [.. y.Select(_ => (double)random.Next(3))];
        AdditiveFit fit = Additive.Fit(x, y, [new SplineTerm(0, 1)], new() { Family = family }, weights);
        LinearFit glm = Glm.Fit(x, y, new() { Family = family }, weights);
        Near.Each([glm.Deviance, glm.NullDeviance, glm.Aic, glm.Bic, glm.ResidualDegreesOfFreedom],
            [fit.Deviance, fit.NullDeviance, fit.Aic, fit.Bic, fit.ResidualDegreesOfFreedom], 1e-8);
        Near.Each([.. glm.Table.SelectMany(row => new[] { row.Estimate, row.StandardError })],
            [.. fit.Table.SelectMany(row => new[] { row.Estimate, row.StandardError })], 1e-6);
        Near.Equal(glm.Table[3].PValue, fit.Terms[2].Whole.PValue, 1e-6);
        Near.Equal(glm.Model.StandardError([1, 2, 3, 2]), fit.Model.StandardError([1, 2, 3, 2]), 1e-6);
    }

    [Fact]
    public void ChosenSmoothnessFollowsEachTermAndAddsKnotsWhereNeeded()
    {
        var random = new Random(2);
        var x = new Matrix(MatrixView.ColumnMajor(random.Uniforms(3 * 6000), 6000, 3));
        double Truth(int i) => Math.Sin(150 * x[i, 0]) + Math.Sin(5 * x[i, 1]) + x[i, 2];
        double[] fitted = new double[6000];
        AdditiveFit fit = Additive.Fit(x, Draw(random, Family.Gaussian, Truth, 6000), [new SplineTerm(0), new SplineTerm(1), new SplineTerm(2)]);
        fit.Model.Predict(x, fitted);
        Assert.InRange(Math.Sqrt(fitted.Select((value, i) => Math.Pow(value - Truth(i), 2)).Average()), 0, 0.09);
        Assert.InRange(fit.Terms[0].Whole.DegreesOfFreedom, 70, 200);
        Assert.InRange(fit.Terms[1].Whole.DegreesOfFreedom, 6, 14);
        Assert.InRange(fit.Terms[2].Whole.DegreesOfFreedom, 1, 3);
    }

    [Fact]
    public void ALoneLocalTermIsLocalRegression()
    {
        var random = new Random(3);
        var x = new Matrix(MatrixView.FromColumn(random.Uniforms(800, 0, 6)));
        double[] y = Draw(random, Family.Gaussian, i => Math.Sin(x[i, 0]), 800), at = [0.5, 2, 4, 5.5];
        AdditiveFit fit = Additive.Fit(x, y, [new LocalTerm(0) { Span = 0.4, Degree = 2 }]);
        LocalModel local = LocalRegression.Fit(x, y, new() { Span = 0.4 });
        Near.Equal([.. at.Select(value => local.Predict([value]))], [.. at.Select(value => fit.Model.Predict([value]))], 0.01);
        Near.Each([.. at.Select(value => local.StandardError([value]))], [.. at.Select(value => fit.Model.StandardError([value]))], 0.01);
        Near.Equal(local.Summary.DegreesOfFreedom, fit.DegreesOfFreedom, 1e-3);
    }

    [Fact]
    public void BackfittingCloselyRelatedTermsTakesFewCycles()
    {
        var random = new Random(8);
        Matrix x = random.Matrix(600, 2, 0.995);
        AdditiveFit fit = Additive.Fit(x, Draw(random, Family.Gaussian, i => Math.Sin(2 * x[i, 0]), 600),
            [new SplineTerm(0, 6), new LocalTerm(1) { Span = 0.2 }], new() { MaxIterations = 40 });
        Assert.True(fit.Converged);
    }

    [Fact]
    public void TestsHoldTheirLevelAndBandsCover()
    {
        const int Trials = 200;
        var random = new Random(4);
        int[] rejected = new int[3];
        int covered = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            Matrix x = random.Matrix(150, 3, 0.3);
            AdditiveFit fit = Additive.Fit(x, Draw(random, Family.Gaussian, i => Math.Sin(x[i, 0]), 150),
                [new SplineTerm(0), new SplineTerm(1, 4) { Knots = 10 }, new LocalTerm(2)]);
            for (int term = 0; term < 3; term++) rejected[term] += fit.Terms[term].Whole.PValue < 0.1 ? 1 : 0;
            covered += Math.Abs(fit.Model.Predict([0.5, 0, 1]) - Math.Sin(0.5)) < 1.96 * fit.Model.StandardError([0.5, 0, 1]) ? 1 : 0;
        }

        Assert.Equal(Trials, rejected[0]);
        Assert.All(rejected[1..], count => Assert.InRange(count, 0.03 * Trials, 0.16 * Trials));
        Assert.InRange(covered, 0.9 * Trials, Trials - 1);
    }

    [Fact]
    public void ThreadsChangeNoBitAndPredictingAllocatesNothing()
    {
        var random = new Random(5);
        Matrix x = random.Matrix(40_000, 4);
        double[] y = Draw(random, Family.Poisson, i => Math.Sin(x[i, 0]) + Math.Cos(x[i, 1]), x.Rows), row = [0.1, 0.2, 5, 0.4];
        AdditiveTerm[] terms = [new SplineTerm(0), new SplineTerm(1, 5), new LocalTerm(2)];
        AdditiveModel one = Additive.Fit(x, y, terms, new() { Family = Family.Poisson }).Model,
            three = Additive.Fit(x, y, terms, new() { Family = Family.Poisson, Threads = 3 }).Model;
        Assert.Equal((one.Predict(row), one.StandardError(row)), (three.Predict(row), three.StandardError(row)));
        Allocation.None(() => _ = one.Predict(row) + one.StandardError(row) + one.PartialEffect(1, row.AsSpan(1, 1)).Effect);
    }

    [Seeded(20)]
    public void AFitThatFallsShortSaysSo(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(200, 2);
        double[] sides = [.. x.Column(0).ToArray().Select(value => value > 0 ? 1.0 : 0)];
        foreach (double? degrees in new double?[] { 3, null })
            Assert.True(Additive.Fit(x, sides, [new SplineTerm(0, degrees) { Knots = 10 }],
                new() { Family = Family.Binomial }) is { Separated: true, Converged: false });
        Assert.False(Additive.Fit(x, sides, [new LocalTerm(0), new LocalTerm(1)], new() { MaxIterations = 2 }).Converged);
    }

    [Fact]
    public void BadTermsAreExplained()
    {
        Matrix x = new Random(7).Matrix(20, 3);
        string Refusal(params AdditiveTerm[] terms) => Assert.Throws<ArgumentException>(() => Additive.Fit(x, x.Column(0), terms)).Message;
        Assert.Contains("from 1 to 19", Refusal(new SplineTerm(1, 25)));
        Assert.Contains("at most 20", Refusal(new SplineTerm(1, 12), new SplineTerm(2, 12)));
        Assert.Contains("overlaps", Refusal(new LocalTerm(0, 2), new SplineTerm(1)));
        Assert.Contains("depth: A span of 0.1", Refusal(new LocalTerm(1) { Span = 0.1, Name = "depth" }));
    }

    private static double[] Draw(Random random, Family family, Func<int, double> link, int rows) => [.. Enumerable.Range(0, rows).Select(i =>
    {
        double mean = Likelihoods.Of(family).Mean(link(i)), count = 0;
        if (family != Family.Poisson) return family == Family.Gaussian ? mean + (0.5 * random.Normal()) : random.NextDouble() < mean ? 1 : 0;
        for (double time = -Math.Log(1 - random.NextDouble()); time < mean; time -= Math.Log(1 - random.NextDouble())) count++;
        return count;
    })];
}
