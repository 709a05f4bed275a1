namespace Lariat.Tests;

public class OptimalityTests
{
    [Seeded(200)]
    public void EveryPointMeetsTheKktConditions(int seed)
    {
        PathCase problem = PathCase.Any(new Random(seed));
        problem.AssertOptimal(problem.Fit());
    }

    [Seeded(60)]
    public void SparseAndRowMajorInputGiveTheSameGridAndOptimalFits(int seed)
    {
        PathCase problem = PathCase.Any(new Random(seed));
        ElasticNetPath dense = problem.Fit(), sparse = ElasticNet.FitPath(problem.SparseX, problem.Y, problem.Options, problem.Weights, problem.Offset);
        ElasticNetPath byRows = ElasticNet.FitPath(problem.X.View.ToArray(), problem.Y, problem.Options, problem.Weights, problem.Offset);
        Near.Each(PathCase.Lambdas(dense), PathCase.Lambdas(sparse), 1e-9);
        Near.Each(PathCase.Lambdas(dense), PathCase.Lambdas(byRows), 1e-9);
        problem.AssertOptimal(sparse);
        problem.AssertOptimal(byRows);

        // The lasso's coefficients are not unique on repeated columns.
        if (problem.Options.Alpha is > 0 and < 1 && problem.Options.PenaltyFactors is null)
            Near.Equal(PathCase.AllCoefficients(dense), PathCase.AllCoefficients(sparse), 1e-4);
    }

    [Theory]
    [InlineData(Family.Gaussian, 0.02)]
    [InlineData(Family.Gaussian, 0)]
    [InlineData(Family.Binomial, 0.02)]
    [InlineData(Family.Poisson, 0)]
    [InlineData(Family.Multinomial, 0.02)]
    public void WorkingSetsTooLargeToFactorConvergeToo(Family family, double alpha)
    {
        PathCase problem = PathCase.Simple(new Random(2), 30, 700, family);
        problem = problem with { Options = problem.Options with { Alpha = alpha, LambdaCount = 8, LowerBounds = [-0.02], Tolerance = 1e-7 } };
        ElasticNetPath path = problem.Fit();
        Assert.True(path.Points[^1].Nonzero > 220);
        problem.AssertOptimal(path);
    }

    [Seeded(20)]
    public void WideRidgeOverTheRowsEqualsRidgeOverTheColumns(int seed)
    {
        var random = new Random(seed);
        PathCase problem = PathCase.Simple(random, 24, 90) with { Weights = [0, .. random.Uniforms(23)], Offset = random.Normals(24) };
        ElasticNetOptions options =
            new() { Alpha = 0, LambdaCount = 6, Tolerance = 1e-10, Intercept = random.Next(2) == 0, PenaltyFactors = random.Uniforms(90, 0.5, 2) };
        problem.X.Column(3).Fill(2);
        problem = problem with { Options = options };
        CrossValidatedPath byRows = problem.Validate(Folds.Random(3)),
            byColumns = (problem with { Options = options with { UpperBounds = [1e9] } }).Validate(Folds.Random(3));
        problem.AssertOptimal(byRows.Path);
        Near.Equal(PathCase.AllCoefficients(byColumns.Path), PathCase.AllCoefficients(byRows.Path), 1e-7);
        Near.Each(byColumns.Curve.Mean, byRows.Curve.Mean, 1e-7);
    }

    [Theory]
    [InlineData("separable", Family.Binomial)]
    [InlineData("separable", Family.Multinomial)]
    [InlineData("rare", Family.Binomial)]
    [InlineData("heavy tails", Family.Binomial)]
    [InlineData("heavy tails", Family.Poisson)]
    [InlineData("huge counts", Family.Poisson)]
    public void HardDataConvergeAtEveryLambda(string kind, Family family)
    {
        var random = new Random(3);
        PathCase problem = PathCase.Simple(random, 400, 8, family);
        for (int i = 0; i < 400; i++)
        {
            if (kind == "separable") problem.Y[i] = problem.X[i, 0] < 0 ? 0 : family == Family.Multinomial && problem.X[i, 0] > 1 ? 2 : 1;
            if (kind == "rare") problem.Y[i] = i < 2 ? 1 : 0;
            if (kind == "huge counts") problem.Y[i] = Math.Round(Math.Exp(18 + (3 * problem.X[i, 0]) + random.Normal()));
            for (int j = 0; j < 8 && kind == "heavy tails"; j++) problem.X[i, j] /= Math.Pow(random.NextDouble(), 2);
        }

        double largest = problem.Fit().Points[0].Lambda;
        problem = problem with { Options = problem.Options with { Lambdas = [.. Enumerable.Range(0, 25).Select(step => largest * Math.Pow(0.6, step))] } };
        ElasticNetPath path = problem.Fit();
        Assert.Equal(25, path.Points.Length);
        problem.AssertOptimal(path);
    }

    [Theory]
    [InlineData(100, 5)]
    [InlineData(20, 90)]
    public void HugeMeansChangeNoSlope(int rows, int columns)
    {
        PathCase problem = PathCase.Simple(new Random(4), rows, columns);
        double[] expected = PathCase.AllCoefficients(problem.Fit());
        Vectors.Add(1.7e9, problem.X.Column(0), problem.X.Column(0));
        Vectors.Add(1e8, problem.Y, problem.Y);
        Near.Equal(expected, PathCase.AllCoefficients(problem.Fit()), 1e-4);
    }

    [Fact]
    public void TheReportedViolationIsTheTrueOne()
    {
        PathCase problem = PathCase.Simple(new Random(5), 200, 10, Family.Binomial);
        problem = problem with { Options = problem.Options with { Tolerance = 0.01 } };
        ElasticNetPath path = problem.Fit();
        double[] actual = [.. PathCase.Lambdas(path).Select((lambda, point) => problem.Violation(path, point) / lambda)];
        Assert.True(actual.Max() > 1e-5);
        Near.Equal(actual, [.. path.Points.ToArray().Select(point => point.KktViolation)], 1e-6);
    }

    [Theory]
    [InlineData("lasso", Family.Gaussian)]
    [InlineData("net", Family.Gaussian)]
    [InlineData("binomial", Family.Binomial)]
    [InlineData("poisson", Family.Poisson)]
    [InlineData("multinomial", Family.Multinomial)]
    public void PathsAndCrossValidationMatchGlmnet(string name, Family family)
    {
        System.Text.Json.JsonElement all = Reference.Load("penalized"), r = all.At(name);
        var options = new ElasticNetOptions { Family = family, Alpha = r.Number("alpha"), LambdaCount = 8, LambdaRatio = 0.02, Tolerance = 1e-9 };
        var problem = new PathCase(all.Matrix("x"), r.Numbers("y"), options) { Weights = all.Numbers("weights") };
        ElasticNetPath path = problem.Fit();
        Near.Each(r.Numbers("lambda"), PathCase.Lambdas(path), 1e-9);
        Near.Equal(r.Numbers("coefficients"), PathCase.AllCoefficients(path), 1e-5);
        Near.Equal(r.Numbers("intercept"), [.. Enumerable.Range(0, 8).SelectMany(point => path.Intercepts(point).ToArray())], 1e-5);
        Near.Equal(r.Numbers("devianceRatio"), [.. path.Points.ToArray().Select(point => point.DevianceRatio)], 1e-6);

        CrossValidatedPath cv = (problem with { Options = options with { Lambdas = r.Numbers("lambda")[1..] } })
            .Validate(Folds.Given([.. all.Numbers("fold").Select(fold => (int)fold)]));
        Near.Equal(r.Numbers("mean"), cv.Curve.Mean, 1e-6);
        Near.Equal(r.Numbers("se"), cv.Curve.StandardError, 1e-5);
        Assert.Equal((r.Number("lambdaMin"), r.Number("lambda1se")), (cv.LambdaMin, cv.LambdaOneStandardError));
    }
}
