namespace Lariat.Tests;

/// <summary>Penalties on groups of columns, of classes and of responses.</summary>
public class GroupTests
{
    [Seeded(100)]
    public void GroupsMeetTheKktConditionsInEveryFamilyLinkAndStorage(int seed)
    {
        var random = new Random(seed);
        Textbook pair = random.GetItems([.. Textbook.All], 1)[0];
        (ColumnMatrix blocks, Matrix x) = MixedColumns.Any(random, random.Next(150, 250), random.Next(1, 4), mostColumns: 5);
        var options = new ElasticNetOptions { Family = pair.Family, Link = pair.Link, Power = pair.Power, Theta = pair.Theta, LambdaCount = 5, LambdaRatio = 0.2, Tolerance = 1e-6 };
        PathCase problem = new PathCase(x, pair.Draw(random, random.Response(x)), options).InGroups(random);
        problem.AssertOptimal(ElasticNet.FitPath(blocks, problem.Y, problem.Options));
    }

    [Seeded(150)]
    public void GroupsMeetTheKktConditionsWithAnyOptions(int seed)
    {
        var random = new Random(seed);
        PathCase problem = PathCase.Any(random).InGroups(random);
        problem = problem with { Options = problem.Options with { GroupClasses = problem.Options.Family == Family.Multinomial && random.Next(2) == 0 } };
        ElasticNetPath dense = problem.Fit(), sparse = ElasticNet.FitPath(problem.SparseX, problem.Y, problem.Options, problem.Weights, problem.Offset);
        problem.AssertOptimal(dense);
        problem.AssertOptimal(sparse);
        Near.Equal(dense.Points[0].Lambda, sparse.Points[0].Lambda, 1e-6);
    }

    [Theory]
    [InlineData(1233)]
    [InlineData(78249)]
    public void SparseClassesDoNotDriftAlongTheirCommonShift(int seed) => GroupsMeetTheKktConditionsWithAnyOptions(seed);

    [Seeded(80)]
    public void ClassesAndResponsesThatShareANormMeetTheKktConditions(int seed)
    {
        var random = new Random(seed);
        PathCase problem = PathCase.Any(random, random.Next(2) == 0 ? Family.Multinomial : Family.MultiGaussian);
        problem = problem with { Options = problem.Options with { GroupClasses = true, LowerBounds = null, UpperBounds = null } };
        if (random.Next(3) == 0) problem = problem.InGroups(random);
        problem.AssertOptimal(problem.Fit());
        if (problem.Options.Family == Family.MultiGaussian)
            problem.AssertOptimal(ElasticNet.FitPath(new ColumnMatrix(ColumnBlock.Sparse(problem.SparseX)), problem.Responses, problem.Options, problem.Weights, problem.Offset));
    }

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Binomial)]
    [InlineData(Family.Gamma)]
    [InlineData(Family.MultiGaussian)]
    public void WorkingSetsTooLargeToStoreConvergeToo(Family family)
    {
        var random = new Random(2);
        PathCase problem = PathCase.Simple(random, 30, 700, family).InGroups(random);
        problem = problem with { Options = problem.Options with { Alpha = 0.02, LambdaCount = 6, Tolerance = 1e-7, Link = family == Family.Gamma ? Link.Log : null } };
        ElasticNetPath path = problem.Fit();
        Assert.True(path.Points[^1].Nonzero > 220);
        problem.AssertOptimal(path);
    }

    [Seeded(30)]
    public void TheGridStartsWhereTheFirstGroupEnters(int seed)
    {
        var random = new Random(seed);
        PathCase problem = PathCase.Simple(random, 60, 12, random.GetItems([Family.Gaussian, Family.Poisson, Family.MultiGaussian], 1)[0]).InGroups(random);
        double first = problem.Fit().Points[0].Lambda;
        ElasticNetPath path = (problem with { Options = problem.Options with { Lambdas = [first, first * (1 - 1e-6)], Tolerance = 1e-9 } }).Fit();
        int[] entered = [.. PathCase.Coefficients(path, 1).Take(12).Index().Where(entry => entry.Item != 0).Select(entry => entry.Index)];
        Assert.Equal(0, path.Points[0].Nonzero);
        Assert.Equal(Enumerable.Range(0, 12).Where(j => problem.Options.Groups![j] == problem.Options.Groups[entered[0]]), entered);
    }

    [Seeded(20)]
    public void GroupsOfOneAreThePlainLasso(int seed)
    {
        PathCase problem = PathCase.Simple(new Random(seed), 50, 9, (Family)(seed & 1));
        PathCase grouped = problem with { Options = problem.Options with { Groups = [.. Enumerable.Range(5, 9).Reverse()] } };
        Assert.Equal(PathCase.AllCoefficients(problem.Fit()), PathCase.AllCoefficients(grouped.Fit()));
    }

    /// <summary>Tall data are scored from each fold's cross-products, and the others row by row.</summary>
    [Theory]
    [InlineData(90, 7, Measure.MeanSquaredError)]
    [InlineData(90, 7, Measure.MeanAbsoluteError)]
    [InlineData(30, 80, Measure.MeanSquaredError)]
    public void TheLossesOfSeveralResponsesAdd(int rows, int columns, Measure measure)
    {
        var random = new Random(3);
        PathCase problem = PathCase.Simple(random, rows, columns, Family.MultiGaussian) with { Weights = random.Uniforms(rows, 0.5, 2), Offset = random.Normals(rows) };
        problem = problem with { Options = problem.Options with { Lambdas = [0.6, 0.2], Tolerance = 1e-10, Measure = measure } };
        double[] expected = new double[2], predicted = new double[3];
        for (int fold = 0; fold < 3; fold++)
        {
            ElasticNetPath path = problem.Rows(i => i % 3 != fold).Fit();
            for (int i = fold; i < rows; i += 3)
            {
                for (int point = 0; point < 2; point++)
                {
                    path.MultiResponseAt(point).Predict([.. Enumerable.Range(0, columns).Select(j => problem.X[i, j])], predicted);
                    double[] errors = [.. predicted.Select((fit, k) => Math.Abs(problem.Y[(k * rows) + i] - problem.Offset[i] - fit))];
                    expected[point] += problem.Weights[i] / problem.Weights.Sum() * errors.Sum(error => measure == Measure.MeanAbsoluteError ? error : error * error);
                }
            }
        }

        Near.Each(expected, problem.Validate(Folds.Given([.. Enumerable.Range(0, rows).Select(i => i % 3)])).Curve.Mean, 1e-7);
    }

    [Theory]
    [InlineData("responses", Family.MultiGaussian)]
    [InlineData("grouped", Family.Multinomial)]
    public void PathsAndCrossValidationMatchGlmnet(string name, Family family)
    {
        System.Text.Json.JsonElement all = Reference.Load("penalized"), r = all.At(name);
        var options = new ElasticNetOptions { Family = family, GroupClasses = true, Alpha = r.Number("alpha"), LambdaCount = 8, LambdaRatio = 0.02, Tolerance = 1e-9 };
        var problem = new PathCase(all.Matrix("x"), r.Numbers("y"), options) { Weights = all.Numbers("weights") };
        CrossValidatedPath validated = problem.Validate(Folds.Given([.. all.Numbers("fold").Select(fold => (int)fold)]));
        Near.Each(r.Numbers("lambda"), PathCase.Lambdas(validated.Path), 1e-9);
        Near.Equal(r.Numbers("coefficients"), PathCase.AllCoefficients(validated.Path), 1e-5);
        Near.Equal(r.Numbers("devianceRatio"), [.. validated.Path.Points.ToArray().Select(point => point.DevianceRatio)], 1e-6);
        Near.Equal(r.Numbers("mean"), validated.Curve.Mean[1..], 1e-6);
    }

    [Fact]
    public void CombinationsWithoutMeaningAreRefused()
    {
        PathCase problem = PathCase.Simple(new Random(1), 30, 3);
        void Refused(string words, ElasticNetOptions options, PathCase? data = null) =>
            Assert.Contains(words, Assert.ThrowsAny<ArgumentException>(() => ((data ?? problem) with { Options = options }).Fit()).Message);
        Refused("2 group labels, but 3 columns", new() { Groups = [1, 1] });
        Refused("one penalty factor", new() { Groups = [1, 2, 1], PenaltyFactors = [1, 1, 2] });
        Refused("ounds", new() { Groups = [1, 2, 1], LowerBounds = [0] });
        Refused("multinomial", new() { GroupClasses = true });
        Refused("MultiGaussian", new() { Family = Family.Poisson }, PathCase.Simple(new Random(1), 30, 3, Family.MultiGaussian));
    }
}
