namespace Lariat.Tests;

/// <summary>Paths that rest on a second fit (relaxed and adaptive), and those that end or are chosen by their size.</summary>
public class RefitTests
{
    private static readonly Folds Thirds = Folds.Given([.. Enumerable.Range(0, 120).Select(i => i % 3)]);

    [Seeded(40)]
    public void ARelaxedPointBlendsThePenalisedFitWithAGlmOfItsColumns(int seed)
    {
        var random = new Random(seed);
        PathCase problem = PathCase.Simple(random, 200, random.Next(2) == 0 ? 8 : 260, (Family)random.Next(3)) with { Weights = random.Uniforms(200, 0.5, 2), Offset = random.Uniforms(200) };
        problem = problem with { Options = problem.Options with { Alpha = random.Next(2) == 0 ? 1 : 0.7, LambdaCount = 5, LambdaRatio = 0.5, Tolerance = 1e-9 } };
        if (random.Next(3) == 0) problem = problem.InGroups(random);
        ElasticNetPath plain = problem.Fit(), relaxed = (problem with { Options = problem.Options with { Relax = [0.25] } }).Fit();
        Assert.True(relaxed.Converged);
        for (int point = 1; point < 5; point++)
        {
            double[] expected = PathCase.Coefficients(plain, point);
            int[] used = [.. Enumerable.Range(0, expected.Length).Where(j => expected[j] != 0)];
            var x = new Matrix(200, used.Length);
            for (int k = 0; k < used.Length; k++) problem.X.Column(used[k]).CopyTo(x.Column(k));
            LinearModel refit = Glm.Fit(x, problem.Y, new GlmOptions { Family = problem.Options.Family }, problem.Weights, problem.Offset).Model;
            for (int k = 0; k < used.Length; k++) expected[used[k]] = (0.25 * expected[used[k]]) + (0.75 * refit.Coefficients[k]);
            Near.Equal(expected, PathCase.Coefficients(relaxed, point), 1e-6);
            Near.Equal([(0.25 * plain.Intercepts(point)[0]) + (0.75 * refit.Intercept), 1], [relaxed.Intercepts(point)[0], 1], 1e-6);
        }
    }

    [Theory]
    [InlineData(Family.Gaussian, 8)]
    [InlineData(Family.Gaussian, 150)]
    [InlineData(Family.Poisson, 8)]
    [InlineData(Family.Multinomial, 8)]
    [InlineData(Family.MultiGaussian, 8)]
    public void CrossValidationKeepsTheBestRelaxation(Family family, int columns)
    {
        PathCase problem = PathCase.Simple(new Random(2), 120, columns, family);
        CrossValidatedPath Run(params double[] gammas) =>
            (problem with { Options = problem.Options with { Relax = gammas, LambdaCount = 3, LambdaRatio = 0.4, Tolerance = 1e-9 } }).Validate(Thirds);
        CrossValidatedPath best = new[] { Run(0), Run(0.5), Run(1) }.MinBy(each => each.Curve.Mean.ToArray().Min())!, all = Run(0, 0.5, 1);
        Assert.Equal(best.Path.Relax, all.Path.Relax);
        Assert.True(all.Path.Relax < 1);
        Near.Each(best.Curve.Mean, all.Curve.Mean, 1e-7);
        Near.Equal(PathCase.AllCoefficients(best.Path), PathCase.AllCoefficients(all.Path), 1e-7);
    }

    [Fact]
    public void ARefitThatSeparatesEndsItsOwnGridAndIsMarkedInAGivenOne()
    {
        PathCase problem = PathCase.Simple(new Random(3), 40, 60, Family.Binomial);
        ElasticNetPath plain = problem.Fit(), own = (problem with { Options = problem.Options with { Relax = [0] } }).Fit();
        ElasticNetPath given = (problem with { Options = problem.Options with { Relax = [0], Lambdas = PathCase.Lambdas(plain) } }).Fit();
        Assert.True(own is { Converged: true, EndedBySeparation: true });
        Assert.InRange(own.Points.Length, 2, plain.Points.Length - 1);
        Assert.Equal(own.Points.Length, Array.FindIndex(given.Points.ToArray(), point => !point.Converged));
    }

    [Seeded(20)]
    public void OfferingRelaxationsNeverCostsThePlainFitItsGrid(int seed)
    {
        PathCase problem = PathCase.Simple(new Random(seed), 120, 6, (seed & 1) == 0 ? Family.Binomial : Family.Multinomial);
        for (int i = 0; i < 120; i++) problem.X[i, 5] = problem.Y[i] == 0 && i % 2 == 0 ? 1 : 0;
        problem = problem with { Options = problem.Options with { LambdaCount = 15, LambdaRatio = 0.01 } };
        CrossValidatedPath plain = problem.Validate(Thirds), relaxed = (problem with { Options = problem.Options with { Relax = [0, 0.5, 1] } }).Validate(Thirds);
        Assert.True(relaxed.Converged);
        Assert.InRange(relaxed.Curve.Mean.ToArray().Min(), 0, plain.Curve.Mean.ToArray().Min());
    }

    [Seeded(20)]
    public void AColumnWithoutAPenaltySumsToZeroOverTheClasses(int seed)
    {
        PathCase problem = PathCase.Simple(new Random(seed), 200, 4, Family.Multinomial);
        ElasticNetOptions options = problem.Options with { GroupClasses = (seed & 1) == 0, LambdaCount = 4, LambdaRatio = 0.1 };
        foreach (ElasticNetOptions each in new[] { options with { Relax = [0] }, options with { PenaltyFactors = [0, 1, 1, 1] } })
        {
            double[] coefficients = PathCase.Coefficients(ElasticNet.FitPath(problem.SparseX, problem.Y, each), 3);
            Assert.NotEqual(0, coefficients[0]);
            Assert.Equal(0, coefficients[0] + coefficients[4] + coefficients[8], 1e-12);
        }
    }

    [Seeded(20)]
    public void AdaptiveFactorsAreTheInverseSizesOfARidgeFit(int seed)
    {
        PathCase problem = PathCase.Simple(new Random(seed), 120, (seed & 1) == 0 ? 6 : 400);
        problem = problem with { Options = new() { Standardize = true, ScaleResponse = false, Tolerance = 1e-10 } };
        int p = problem.X.Columns;
        double[] ridge = PathCase.AllCoefficients((problem with { Options = problem.Options with { Alpha = 0, Lambdas = [p / 120.0] } }).Fit());
        double[] sizes = [.. ridge.Select((value, j) => Math.Abs(value) * Math.Sqrt(Vectors.SquaresAbout(Vectors.Sum(problem.X.Column(j)) / 120, problem.X.Column(j), [.. Enumerable.Repeat(1.0, 120)])))];
        double[] factors = [.. sizes.Select(size => sizes.Max() / size)];
        ElasticNetPath adaptive = (problem with { Options = problem.Options with { Adaptive = true, Lambdas = [0.1, 0.01] } }).Fit();
        PathCase byHand = problem with { Options = problem.Options with { PenaltyFactors = factors, Lambdas = [0.1 * factors.Average(), 0.01 * factors.Average()] } };
        Near.Equal(PathCase.AllCoefficients(byHand.Fit()), PathCase.AllCoefficients(adaptive), 1e-3);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(150)]
    public void EachFoldMakesItsOwnAdaptiveFactors(int columns)
    {
        PathCase problem = PathCase.Simple(new Random(4), 120, columns);
        problem = problem with { Options = new() { Adaptive = true, Lambdas = [0.02], Tolerance = 1e-9 } };
        LinearModel[] models = [.. Enumerable.Range(0, 3).Select(fold => problem.Rows(i => i % 3 != fold).Fit().At(0))];
        double expected = problem.Y.Select((y, i) => Math.Pow(y - models[i % 3].Predict([.. Enumerable.Range(0, columns).Select(j => problem.X[i, j])]), 2)).Average();
        Near.Equal(expected, problem.Validate(Thirds).Curve.Mean[0], 1e-4);
    }

    [Seeded(30)]
    public void ACapEndsThePathBeforeTheFirstPointOverIt(int seed)
    {
        PathCase problem = PathCase.Simple(new Random(seed), 120, (seed & 4) == 0 ? 20 : 150, (Family)(seed & 3)), capped = problem with { Options = problem.Options with { MaxNonzero = 7 } };
        double[] expected = [.. problem.Fit().Points.ToArray().TakeWhile(point => point.Nonzero <= 7).Select(point => point.Lambda)];
        Assert.Equal(expected, PathCase.Lambdas(capped.Fit()));
        Assert.Equal(expected.Length, capped.Validate(Thirds).Curve.Mean.Length);
    }

    [Theory]
    [InlineData(PathCriterion.Aic, 1)]
    [InlineData(PathCriterion.Bic, 1)]
    [InlineData(PathCriterion.Aic, 0)]
    public void ACriterionChargesForEachDegreeOfFreedom(PathCriterion criterion, double alpha)
    {
        PathCase problem = PathCase.Simple(new Random(5), 120, 10);
        double[] lambdas = [1, 0.3, 0.1, 0.03, 0.001];
        ElasticNetPath path = (problem with { Options = new() { Criterion = criterion, Alpha = alpha, Lambdas = lambdas, ScaleResponse = false, Tolerance = 1e-9 } }).Fit();
        PathPoint[] points = path.Points.ToArray();
        double Freedom(PathPoint point) => alpha == 1 ? point.Nonzero : Ridge.Fit(problem.X, problem.Y, new() { Lambdas = [120 * point.Lambda] }).Points[0].DegreesOfFreedom;
        double[] expected = [.. points.Select(point => (120 * Math.Log(1 - point.DevianceRatio)) + ((criterion == PathCriterion.Aic ? 2 : Math.Log(120)) * Freedom(point)))];
        Near.Equal([.. expected.Select(value => value - expected[0])], [.. points.Select(point => point.Criterion!.Value - points[0].Criterion!.Value)], 1e-8);
        Assert.Equal(Array.IndexOf(expected, expected.Min()), path.Best);
    }

    [Theory]
    [InlineData(Family.Gaussian, 10)]
    [InlineData(Family.Gaussian, 150)]
    [InlineData(Family.Poisson, 10)]
    [InlineData(Family.Multinomial, 6)]
    public void EveryOptionAtOnceAllocatesNothingAndGivesTheSameBitsOnAnyThreads(Family family, int columns)
    {
        PathCase problem = PathCase.Simple(new Random(6), 120, columns, family).InGroups(new Random(6));
        problem = problem with { Options = problem.Options with { Adaptive = true, Relax = [0, 1], MaxNonzero = 20, LambdaCount = 10, GroupClasses = family == Family.Multinomial } };
        var solver = new ElasticNetSolver(problem.Options);
        Allocation.None(() => solver.CrossValidate(problem.X, problem.Y, Thirds));
        Assert.Equal(solver.CrossValidate(problem.X, problem.Y, Thirds).Mean, (problem with { Options = problem.Options with { Threads = 3 } }).Validate(Thirds).Curve.Mean);
    }
}
