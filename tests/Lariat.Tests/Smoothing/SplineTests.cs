namespace Lariat.Tests;

public class SplineTests
{
    private static readonly SplineOptions Everywhere = new() { Knots = SplineOptions.AllKnots };

    [Seeded]
    public void TheCurveIsOptimal(int seed)
    {
        // At the optimum the third derivative jumps by Σ w·residual / λ at each knot, and the second is zero at both ends.
        var random = new Random(seed);
        double[] x = [.. random.Uniforms(random.Next(20, 80), -3, 9).Select(value => Math.Round(value, 1))], y = Wave(random, x),
            weights = random.Uniforms(x.Length, 0.2, 3);
        double lambda = Math.Exp(random.Next(-6, 6));
        SplineModel model = SmoothingSpline.Fit(x, y, Everywhere with { Lambda = lambda }, weights);
        double[] knots = model.Knots.ToArray();
        double Third(int j) => j < 0 || j == knots.Length - 1 ? 0 : (model.Evaluate(knots[j + 1], 2) - model.Evaluate(knots[j], 2)) / (knots[j + 1] - knots[j]);
        Near.Equal([.. knots.Select(knot => x.Select((at, i) => at == knot ? weights[i] * (y[i] - model.Evaluate(at)) : 0).Sum())],
            [.. knots.Select((_, j) => lambda * (Third(j) - Third(j - 1)))], 1e-7);
        Assert.InRange(Math.Abs(model.Evaluate(knots[0], 2)) + Math.Abs(model.Evaluate(knots[^1], 2)), 0, 1e-9);
        Near.Equal(model.Summary.DegreesOfFreedom, x.Select((at, i) => model.Leverage(at, weights[i])).Sum(), 1e-10);
    }

    [Fact]
    public void LeaveOneOutIsWhatRefittingGives()
    {
        var random = new Random(1);
        double[] x = [.. random.Uniforms(60, 0, 6).Select(value => Math.Round(value, 1))], y = Wave(random, x), weights = random.Uniforms(60, 0.5, 2);
        SplineOptions options = Everywhere with { Lambda = 0.3 };
        double sum = x.Select((at, i) =>
            weights[i] * Math.Pow(y[i] - SmoothingSpline.Fit(x, y, options, [.. weights[..i], 0, .. weights[(i + 1)..]]).Evaluate(at), 2)).Sum();
        Near.Equal(sum / weights.Sum(), SmoothingSpline.Fit(x, y, options, weights).Summary.LeaveOneOut, 1e-10);
    }

    [Theory]
    [InlineData(SplineCriterion.Gcv)]
    [InlineData(SplineCriterion.LeaveOneOut)]
    public void NoLambdaBeatsTheChosenOne(SplineCriterion criterion)
    {
        var random = new Random(2);
        double[] x = random.Uniforms(400, 0, 20), y = Wave(random, x);
        double Score(SplineOptions options) =>
            SmoothingSpline.Fit(x, y, options).Summary is var summary && criterion == SplineCriterion.Gcv ? summary.Gcv : summary.LeaveOneOut;
        double best = Score(new() { Criterion = criterion }), lambda = SmoothingSpline.Fit(x, y, new() { Criterion = criterion }).Summary.Lambda;
        Assert.All([1e-4, 0.01, 0.5, 0.99, 1.01, 2, 100, 1e6], factor => Assert.True(Score(new() { Lambda = lambda * factor }) > best));
    }

    [Seeded]
    public void AnyDegreesOfFreedomAreMet(int seed)
    {
        var random = new Random(seed);
        double[] x = [.. random.Normals(random.Next(4, 200)).Select(z => Math.Exp(2 * z))], y = Wave(random, x);
        int knots = random.Next(2, x.Length + 20), most = Math.Min(x.Length, knots + 2);
        foreach (double degrees in new[] { 2, 2 + ((most - 2) * random.NextDouble()), knots >= x.Length ? most : 2.001 })
        {
            SplineSummary summary = SmoothingSpline.Fit(x, y, new() { Knots = knots, DegreesOfFreedom = degrees }).Summary;
            Near.Equal(degrees, summary.DegreesOfFreedom, 1e-6);
            Near.Equal(degrees, SmoothingSpline.Fit(x, y, new() { Knots = knots, Lambda = summary.Lambda }).Summary.DegreesOfFreedom, 1e-6);
        }
    }

    [Fact]
    public void TheExtremesInterpolateAndFitALine()
    {
        var random = new Random(3);
        double[] x = random.Uniforms(300), y = Wave(random, x);
        SplineModel rough = SmoothingSpline.Fit(x, y, Everywhere with { Lambda = 0 }), straight = SmoothingSpline.Fit(x, y, Everywhere with { Lambda = 1e20 });
        Near.Equal(y, [.. x.Select(at => rough.Evaluate(at))], 1e-10);
        Assert.True(rough.Summary is { Gcv: double.NaN, LeaveOneOut: double.NaN, Sigma: double.NaN });
        double centre = x.Average(), squares = x.Sum(at => (at - centre) * (at - centre)), slope = x.Zip(y, (a, b) => (a - centre) * b).Sum() / squares;
        Near.Equal([.. x.Select(at => y.Average() + (slope * (at - centre)))], [.. x.Select(at => straight.Evaluate(at))], 1e-12);
        Near.Equal(straight.Summary.Sigma * Math.Sqrt((1 / 300.0) + (Math.Pow(2 - centre, 2) / squares)), straight.StandardError(2), 1e-7);
    }

    [Fact]
    public void AKnotAtEachOfManyTimestampsLosesNothing()
    {
        var random = new Random(4);
        double[] seconds = random.Uniforms(50_000, 0, 6), y = Wave(random, seconds), x = [.. seconds.Select(second => 1.7e9 + second)];
        SplineModel all = SmoothingSpline.Fit(x, y, Everywhere with { Lambda = 50 }), few = SmoothingSpline.Fit(x, y, new() { Lambda = 50, Knots = 2000 });
        Near.Equal(few.Summary.DegreesOfFreedom, all.Summary.DegreesOfFreedom, 1e-6);
        Near.Equal([.. x[..99].Select(at => few.Evaluate(at))], [.. x[..99].Select(at => all.Evaluate(at))], 1e-7);
    }

    [Fact]
    public void DerivativesAreThoseOfTheCurveAndItIsStraightBeyond()
    {
        var random = new Random(5);
        double[] x = random.Uniforms(200, 0, 6), at = [-2, 0.7, 3.1, 5.5, 9];
        SplineModel model = SmoothingSpline.Fit(x, Wave(random, x), new() { Knots = 12 });
        foreach (int order in new[] { 1, 2 })
            Near.Equal([.. at.Select(point => (model.Evaluate(point + 1e-5, order - 1) - model.Evaluate(point - 1e-5, order - 1)) / 2e-5)],
                [.. at.Select(point => model.Evaluate(point, order))], 1e-7);
        Assert.Equal(0, model.Evaluate(9, 2));
        Assert.All([0, 1, 2], order => Assert.True(double.IsNaN(model.Evaluate(double.NaN, order))));
    }

    [Fact]
    public void RefittingAndEvaluatingAllocateNothing()
    {
        var random = new Random(6);
        double[] x = random.Uniforms(3000, 0, 6), y = Wave(random, x);
        foreach (SplineOptions options in new SplineOptions[] { new(), new() { Criterion = SplineCriterion.LeaveOneOut }, Everywhere with { DegreesOfFreedom = 7 } })
        {
            var solver = new SplineSolver(options);
            Allocation.None(() => solver.Fit(x, y).StandardError(1));
        }

        SplineModel model = SmoothingSpline.Fit(x, y);
        Allocation.None(() => _ = model.Predict(x.AsSpan(0, 1)) + model.Evaluate(7, 1) + model.StandardError(2));
    }

    [Theory]
    [InlineData(new double[] { 1, 2, 2, 3, 3 }, 2, "3 distinct values, but a spline needs at least 4")]
    [InlineData(new double[] { 1, 2, 3, 4, 5 }, 6, "from 2 to 5")]
    [InlineData(new double[] { 1, 2, 3, 4, 5 }, double.NaN, "from 2 to 5")]
    [InlineData(new double[] { 1, 2, double.NaN, 4, 5 }, 3, "x[2]")]
    public void BadInputIsExplained(double[] x, double degrees, string naming) =>
        Assert.Contains(naming, Assert.Throws<ArgumentException>(() => SmoothingSpline.Fit(x, [1, 3, 2, 5, 4], new() { DegreesOfFreedom = degrees })).Message);

    private static double[] Wave(Random random, double[] x) => Array.ConvertAll(x, at => Math.Sin(at) + (0.3 * random.Normal()));
}
