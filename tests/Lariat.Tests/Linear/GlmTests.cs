namespace Lariat.Tests;

public class GlmTests
{
    private static readonly GlmOptions Logistic = new() { Family = Family.Binomial };
    private static readonly GlmOptions Poisson = new() { Family = Family.Poisson };

    [Seeded]
    public void TheScoreIsZeroAtTheFit(int seed)
    {
        var random = new Random(seed);
        int p = random.Next(1, 10), n = 100 + random.Next(300);
        GlmOptions options = (random.Next(2) == 0 ? Logistic : Poisson) with { Intercept = random.Next(4) > 0 };
        Matrix x = random.Matrix(n, p, random.Next(3) == 0 ? 0.999999 : 0.5);
        double[] y = Draw(random, x, options.Family), weights = random.Uniforms(n, 0, Math.Exp(5 * random.Normal())),
            offset = random.Uniforms(n, 0, random.Next(12));
        if (options.Family == Family.Poisson) Vectors.Scale(Math.Pow(10, random.Next(9)), y);
        LinearFit fit = Glm.Fit(random.Next(2) == 0 ? x.View : x.View.ToArray(), y, options, weights, offset);
        Assert.True(fit.Converged);
        double[] means = new double[n], score = new double[p];
        fit.Model.Predict(x, means, offset);
        double size = Vectors.Dot(weights, y) + Vectors.Dot(weights, means);
        double[] residuals = [.. y.Select((value, i) => weights[i] * (value - means[i]) / size)];
        Products.Multiply(x.View.Transpose(), residuals, score);
        Assert.All(score.Append(options.Intercept ? residuals.Sum() : fit.Model.Intercept), value => Assert.InRange(value, -1e-10, 1e-10));
    }

    [Seeded(300)]
    public void OnePredictorIsSeparatedExactlyWhenTheClassesDoNotOverlap(int seed)
    {
        var random = new Random(seed);
        bool ties = random.Next(2) == 0;
        double[] x = [.. random.Normals(random.Next(4, 40)).Select(value => ties ? Math.Round(2 * value) : value * Math.Exp(value))];
        double[] y = [.. x.Select(value => value + (0.4 * random.Normal()) > 0 ? 1.0 : 0)],
            events = [.. x.Where((_, i) => y[i] == 1)], others = [.. x.Where((_, i) => y[i] == 0)];
        if (x.Distinct().Count() == 1) return;
        bool separated = events.Length == 0 || others.Length == 0 || events.Min() >= others.Max() || others.Min() >= events.Max();
        LinearFit fit = Glm.Fit(MatrixView.FromColumn(x), y, Logistic);
        Assert.Equal((separated, !separated), (fit.Separated, fit.Converged));
    }

    [Seeded(200)]
    public void FewRowsAndManyColumnsEitherConvergeOrAreSeparated(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(random.Next(12, 40), random.Next(2, 11));
        foreach (ref double value in x.Column(0)) value = value > 1 ? 1 : 0;
        GlmOptions options = random.Next(2) == 0 ? Logistic : Poisson;
        LinearFit fit = Glm.Fit(x, Draw(random, x, options.Family), options);
        Assert.NotEqual(fit.Separated, fit.Converged);
        if (fit.Converged) Assert.All(fit.Table, row => Assert.False(row.StandardError > 1e6));
    }

    [Theory]
    [InlineData(Family.Binomial, 0)]
    [InlineData(Family.Binomial, 1)]
    [InlineData(Family.Poisson, 0)]
    public void AGroupWithOneOutcomeIsBlamed(Family family, double outcome)
    {
        var random = new Random(1);
        Matrix x = random.Matrix(5000, 4);
        double[] y = Draw(random, x, family);
        for (int i = 0; i < y.Length; i++) (x[i, 1], y[i]) = i < 3 ? (1, outcome) : (0, y[i]);
        LinearFit fit = Glm.Fit(x, y, new() { Family = family });
        Assert.Equal((true, false), (fit.Separated, fit.Converged));
        Assert.Equal([1], fit.SeparatingColumns);
    }

    [Fact]
    public void AFarPointOnTheRightSideIsNotSeparation()
    {
        var random = new Random(1);
        Matrix x = random.Matrix(200, 1);
        double[] y = Draw(random, x, Family.Binomial);
        (x[199, 0], y[199]) = (1e7, 1);
        LinearFit fit = Glm.Fit(x, y, Logistic);
        Assert.True(fit.Converged);
        Near.Equal(Glm.Fit(x.View.Slice(0, 0, 199, 1), y.AsSpan(0, 199), Logistic).Table[1].Estimate, fit.Table[1].Estimate, 1e-9);
    }

    [Fact]
    public void TimestampsAndDependentColumnsChangeNothing()
    {
        var random = new Random(1);
        Matrix x = random.Matrix(300, 2), moved = new(300, 3);
        double[] y = Draw(random, x, Family.Binomial);
        for (int i = 0; i < 300; i++) (moved[i, 0], moved[i, 1], moved[i, 2]) = ((x[i, 0] = Math.Round(8 * x[i, 0])) + 1.7e9, 2 * x[i, 0], x[i, 1]);
        LinearFit plain = Glm.Fit(x, y, Logistic), fit = Glm.Fit(moved, y, Logistic);
        Assert.Equal([1], fit.DependentColumns);
        Near.Each([plain.Table[1].Statistic, plain.Table[2].Statistic, plain.Aic], [fit.Table[1].Statistic, fit.Table[3].Statistic, fit.Aic], 1e-9);
        Near.Equal(plain.Diagnose(x, y).CooksDistance, fit.Diagnose(moved, y).CooksDistance, 1e-9);
    }

    [Fact]
    public void ARefitAllocatesNothingAndThreadsChangeNoBits()
    {
        var random = new Random(1);
        Matrix x = random.Matrix(20_000, 6);
        (double[] y, GlmSolver solver) = (Draw(random, x, Family.Binomial), new(Logistic));
        Allocation.None(() => solver.Fit(x, y));
        Assert.Equal(solver.Fit(x, y).ToOwned().Table, Glm.Fit(x, y, Logistic with { Threads = 3 }).Table);
    }

    [Fact]
    public void RunningOutOfStepsAndBadInputAreReported()
    {
        var random = new Random(1);
        Matrix x = random.Matrix(100, 3);
        double[] y = Draw(random, x, Family.Poisson);
        LinearFit fit = Glm.Fit(x, y, Poisson with { MaxIterations = 1 });
        Assert.Equal((false, false, 1), (fit.Converged, fit.Separated, fit.Iterations));
        Assert.False(Glm.CrossValidate(x, y, Folds.Random(3), Poisson with { MaxIterations = 1 }).Converged);
        Assert.Contains("between 0 and 1", Assert.Throws<ArgumentException>(() => Glm.Fit(x, y, Logistic)).Message);
        Assert.Contains("overflows", Assert.Throws<ArgumentException>(() => Glm.Fit(x, y, Poisson, offset: random.Uniforms(100, 0, 1e5))).Message);
        Assert.Throws<ArgumentException>(() => new GlmSolver(new() { Family = Family.Multinomial }));
    }

    private static double[] Draw(Random random, MatrixView x, Family family) => Array.ConvertAll(Simulated.Signal(x), link =>
        family == Family.Binomial ? random.NextDouble() < Likelihoods.Of(family).Mean(link) ? 1.0 : 0 : Math.Floor(-Math.Log(1 - random.NextDouble()) * Math.Exp(link / 2)));
}
