namespace Lariat.Tests;

/// <summary>Curves, surfaces and random effects on spans.</summary>
public class SmoothTermTests
{
    private static readonly SplineMargin Five = new() { Knots = 5 };

    private static readonly AdditiveTerm[] EveryKind =
    [
        new CurveTerm(0, SmoothBy.Factor) { Margin = Five }, new CurveTerm(2, SmoothBy.Number) { Margin = Five with { IsCyclic = true } },
        new SurfaceTerm(4) { First = Five, Second = Five }, new RandomEffectTerm(6),
    ];

    [Seeded(20)]
    public void ABalancedRandomEffectIsTheAnalysisOfVariance(int seed)
    {
        var random = new Random(seed);
        int levels = random.Next(2, 130), each = random.Next(3, 8), rows = levels * each;
        double[] level = [.. Enumerable.Range(0, rows).Select(i => (double)(i % levels))];
        double[] y = [.. level.Select(own => (3 * Math.Cos(3 * own)) + (0.5 * random.Normal()))];
        double[] means = [.. Enumerable.Range(0, levels).Select(own => y.Where((_, i) => level[i] == own).Average())];
        double grand = y.Average(), between = each * means.Sum(mean => Math.Pow(mean - grand, 2)) / (levels - 1);
        double within = y.Select((value, i) => Math.Pow(value - means[i % levels], 2)).Sum() / (rows - levels);

        AdditiveFit fit = Additive.Fit(MatrixView.FromColumn(level), y, [new RandomEffectTerm(0)]);
        Near.Each([Math.Sqrt(within), Math.Sqrt((between - within) / each), between / within],
            [fit.Model.Sigma, fit.Terms[0].StandardDeviation!.Value, fit.Terms[0].Whole.Statistic], 1e-3);
        Near.Equal([.. means.Select(mean => grand + ((1 - (within / between)) * (mean - grand)))], [.. level[..levels].Select(own => fit.Model.Predict([own]))], 1e-4);
        Near.Equal([grand, grand, double.NaN], [fit.Model.Predict([-1]), fit.Model.Predict([levels]), fit.Model.Predict([0.5])], 1e-6);
    }

    [Seeded(20)]
    public void ACyclicCurveRepeatsWithoutAKink(int seed)
    {
        var random = new Random(seed);
        double[] x = random.Uniforms(200, 2, 9), y = [.. x.Select(value => value + random.Normal())];
        AdditiveModel model = Additive.Fit(MatrixView.FromColumn(x), y, [new CurveTerm(0) { Margin = new() { IsCyclic = true, Period = (2, 9) } }]).Model;
        double At(double value) => model.Predict([value]);
        Near.Each([At(x[0]), At(x[0]), At(2)], [At(x[0] + 7), At(x[0] - 21), At(9)], 1e-9);
        Near.Equal(At(2 + 1e-6) - At(2), At(9) - At(9 - 1e-6), 1e-3);
    }

    [Seeded(10)]
    public void ATensorProductIgnoresUnitsAndTheOrderOfItsVariables(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(300, 2, 0.5), changed = new(300, 2);
        double[] y = [.. Enumerable.Range(0, 300).Select(i => (Math.Sin(2 * x[i, 0]) * Math.Cos(x[i, 1])) + (0.2 * random.Normal()))];
        for (int i = 0; i < 300; i++) (changed[i, 0], changed[i, 1]) = (1e-6 * x[i, 1], 1e9 + (1e6 * x[i, 0]));
        Near.Equal(Fitted(x, y, [new SurfaceTerm(0)]), Fitted(changed, y, [new SurfaceTerm(0)]), 1e-4);
    }

    [Seeded(10)]
    public void WhatNoPenaltyReachesIsFittedExactly(int seed)
    {
        var random = new Random(seed);
        Matrix x = Columns(random, 400);
        foreach (ref double value in x.Column(4)) value = Math.Exp(10 * value);
        double[] y = [.. Enumerable.Range(0, 400).Select(i => x[i, 0] + (2 * x[i, 3]) + (1e-4 * x[i, 4] * x[i, 5]) - x[i, 5])];
        Near.Equal(y, Fitted(x, y, EveryKind), 1e-6);
    }

    [Seeded(10)]
    public void RowsOfNoWeightPlayNoPart(int seed)
    {
        var random = new Random(seed);
        Matrix x = Columns(random, 500);
        double[] y = Response(random, x), weights = [.. y.Select((_, i) => i < 350 ? 1.0 : 0)];
        x[499, 6] = 70;
        Near.Equal(Additive.Fit(x.View.Slice(0, 0, 350, 7), y.AsSpan(0, 350), EveryKind).Deviance, Additive.Fit(x, y, EveryKind, null, weights).Deviance, 1e-9);
    }

    [Seeded(20)]
    public void LevelsOfOneRowOrNoneAreFitted(int seed)
    {
        var random = new Random(seed);
        Matrix x = Columns(random, 200), three = new(200, 3);
        (x[0, 1], x[1, 1], x[2, 1]) = (4, 6, 6);
        foreach ((int from, int to) in new[] { (0, 0), (2, 1), (1, 2) }) x.Column(from).CopyTo(three.Column(to));
        double[] y = Response(random, x);
        AdditiveFit curves = Additive.Fit(x.View.Slice(0, 0, 200, 2), y, [new CurveTerm(0, SmoothBy.Factor)]);
        AdditiveFit surfaces = Additive.Fit(three, y, [new SurfaceTerm(0, SmoothBy.Factor) { First = new() { Knots = 3 }, Second = new() { Knots = 3 } }]);
        Assert.True(curves.Converged && surfaces.Converged);
        Near.Equal([y[0], y[0]], [curves.Model.Predict([x[0, 0], 4]), surfaces.Model.Predict([x[0, 0], x[0, 2], 4])], 1e-5);
        Assert.Equal((0, 0), (curves.Model.PartialEffect(0, [0.3, 5]).Effect, surfaces.Model.PartialEffect(0, [0.3, 0.3, 5]).Effect));
    }

    [Fact]
    public void KnotsGrowUntilTheyFollowTheData()
    {
        var random = new Random(1);
        Matrix x = Columns(random, 6000);
        for (int i = 0; i < x.Rows; i++) x[i, 1] = i % 2;

        // Each wave has fewer than two starting knots a period.
        AssertFollows(4, new SurfaceTerm(0) { Second = new() { Knots = 3 } }, i => Math.Sin(32 * x[i, 4]) * (1 + x[i, 5]) / 2);
        AssertFollows(0, new CurveTerm(0, SmoothBy.Factor), i => Math.Sin((x[i, 1] == 1 ? 130 : 6) * (x[i, 0] - 0.5)));

        void AssertFollows(int column, AdditiveTerm term, Func<int, double> truth)
        {
            double[] y = [.. Enumerable.Range(0, x.Rows).Select(i => truth(i) + (0.2 * random.Normal()))];
            double[] fitted = Fitted(x.View.Slice(0, column, x.Rows, 2), y, [term]);
            Assert.InRange(Math.Sqrt(fitted.Select((value, i) => Math.Pow(value - truth(i), 2)).Average()), 0, 0.06);
        }
    }

    [Theory]
    [InlineData(Family.QuasiPoisson)]
    [InlineData(Family.QuasiBinomial)]
    [InlineData(Family.Gamma)]
    [InlineData(Family.InverseGaussian)]
    [InlineData(Family.Tweedie)]
    [InlineData(Family.NegativeBinomial)]
    public void EveryFamilyFindsTheMeans(Family family)
    {
        var random = new Random(2);
        Matrix x = Columns(random, 1500);
        double[] means = [.. Enumerable.Range(0, x.Rows).Select(i => 20 * Math.Exp(Signal(x, i) / 5))], fitted = new double[x.Rows];
        double unit = family == Family.QuasiBinomial ? 1 / 128.0 : 1;
        double[] y = [.. means.Select(mean => unit * Math.Round(mean * (1 + (0.1 * random.Normal()))))];
        var options = new AdditiveOptions { Family = family, Power = family == Family.Tweedie ? 1.5 : null, Theta = family == Family.NegativeBinomial ? 100 : null };
        AdditiveFit fit = Additive.Fit(x, y, EveryKind, options);
        fit.Model.Predict(x, fitted);
        Assert.True(fit.Converged);
        Assert.InRange(fitted.Zip(means, (got, mean) => Math.Abs((got / unit / mean) - 1)).Average(), 0, 0.05);
    }

    [Fact]
    public void ThreadsChangeNoBitAndPredictingAllocatesNothing()
    {
        var random = new Random(3);
        Matrix x = Columns(random, 40_000);
        double[] y = Response(random, x), row = [0.1, 2, 1.7, 0.4, 0.5, -0.2, 9];
        AdditiveModel one = Additive.Fit(x, y, EveryKind).Model, three = Additive.Fit(x, y, EveryKind, new() { Threads = 3 }).Model;
        Assert.Equal((one.Predict(row), one.StandardError(row)), (three.Predict(row), three.StandardError(row)));
        Allocation.None(() => _ = one.Predict(row) + one.StandardError(row) + one.PartialEffect(2, row.AsSpan(4, 2)).Effect);
    }

    [Fact]
    public void BadTermsAreExplained()
    {
        Matrix x = Columns(new Random(4), 50);
        string Refusal(AdditiveTerm term) => Assert.Throws<ArgumentException>(() => Additive.Fit(x, x.Column(0), [term])).Message;
        Assert.Contains("levels are whole numbers from 0", Refusal(new RandomEffectTerm(0)));
        Assert.Contains("does not lie within", Refusal(new RandomEffectTerm(6, isSlope: true)));
        Assert.Contains("only a cyclic spline has a period", Refusal(new CurveTerm(0) { Margin = new() { Period = (0, 1) } }));
        Assert.Contains("two finite, rising numbers", Refusal(new CurveTerm(0) { Margin = new() { IsCyclic = true, Period = (1, 0) } }));
        Assert.Contains("can vary by", Refusal(new CurveTerm(0, (SmoothBy)7)));
        for (int i = 0; i < x.Rows; i++) x[i, 2] = (i % 2) + (1e-13 * (i % 3));
        Assert.Contains("leave only 2 knots", Refusal(new CurveTerm(2)));
        x[3, 6] = 1e12;
        Assert.Contains("at most 5,000 coefficients", Refusal(new RandomEffectTerm(6)));
    }

    /// <summary>Uniform columns, but for 3 levels in column 1 and 12 in column 6.</summary>
    private static Matrix Columns(Random random, int rows)
    {
        var x = new Matrix(MatrixView.ColumnMajor(random.Uniforms(7 * rows), rows, 7));
        for (int i = 0; i < rows; i++) (x[i, 1], x[i, 6]) = (random.Next(3), random.Next(12));
        return x;
    }

    private static double Signal(Matrix x, int i) =>
        Math.Sin(2 * (1 + x[i, 1]) * (x[i, 0] - 0.5)) + (x[i, 3] * Math.Cos(2 * Math.PI * x[i, 2])) + (Math.Sin(4 * x[i, 4]) * x[i, 5]) + Math.Sin(7 * x[i, 6]);

    private static double[] Response(Random random, Matrix x) => [.. Enumerable.Range(0, x.Rows).Select(i => Signal(x, i) + (0.3 * random.Normal()))];

    private static double[] Fitted(MatrixView x, double[] y, AdditiveTerm[] terms)
    {
        double[] fitted = new double[y.Length];
        Additive.Fit(x, y, terms).Model.Predict(x, fitted);
        return fitted;
    }
}
