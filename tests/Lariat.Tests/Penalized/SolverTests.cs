namespace Lariat.Tests;

public class SolverTests
{
    [Theory]
    [InlineData(Family.Gaussian, 200, 20, false)]
    [InlineData(Family.Gaussian, 40, 300, false)]
    [InlineData(Family.Gaussian, 60, 30, true)]
    [InlineData(Family.Binomial, 200, 10, false)]
    [InlineData(Family.Poisson, 40, 100, true)]
    [InlineData(Family.Multinomial, 90, 8, false)]
    public void RefittingOnOtherDataAllocatesNothingAndCarriesNothingOver(Family family, int rows, int columns, bool sparse)
    {
        PathCase first = PathCase.Simple(new Random(1), rows, columns, family), second = PathCase.Simple(new Random(2), rows, columns, family);
        SparseMatrix firstSparse = first.SparseX, secondSparse = second.SparseX;
        ElasticNetOptions options = first.Options with { AlphaGrid = [0.5], LambdaCount = 20 };
        var solver = new ElasticNetSolver(options);
        Folds folds = Folds.Random(3);
        CrossValidatedPathView Run(ElasticNetSolver on, PathCase data, SparseMatrix x)
        {
            _ = sparse ? on.FitPath(x, data.Y) : on.FitPath(data.X, data.Y);
            return sparse ? on.CrossValidate(x, data.Y, folds) : on.CrossValidate(data.X, data.Y, folds);
        }

        Run(solver, first, firstSparse);
        Assert.Equal(0, Allocation.Bytes(() => Run(solver, second, secondSparse)));
        Assert.Equal(Run(new(options), first, firstSparse).Mean, Run(solver, first, firstSparse).Mean);
    }

    [Fact]
    public void ASparseFitAfterAWideDenseOneIsNotScreenedByTheOldData()
    {
        PathCase dense = PathCase.Simple(new Random(1), 30, 100), sparse = PathCase.Simple(new Random(2), 30, 100);
        var solver = new ElasticNetSolver();
        solver.FitPath(dense.X, dense.Y);
        sparse.AssertOptimal(solver.FitPath(sparse.SparseX, sparse.Y).ToOwned());
    }

    [Fact]
    public void PredictingAllocatesNothing()
    {
        PathCase problem = PathCase.Simple(new Random(1), 90, 8, Family.Multinomial);
        MultinomialModel classes = problem.Fit().MultinomialAt(10);
        var linear = LinearModel.Of(0.5, [1, 2, 0, 0, 0, 0, 0, -1], Family.Binomial);
        double[] row = [1, 1, 0, 0, 0, 0, 0, 3.5], probabilities = new double[3], many = new double[90];
        Allocation.None(() =>
        {
            linear.Predict(row);
            linear.Predict(problem.X, many);
            classes.Predict(row, probabilities);
            classes.PredictClass(row);
        });
        Assert.Equal(0.5, linear.Predict(row));
        Near.Equal(1, probabilities.Sum(), 1e-15);
        Assert.Equal(Array.IndexOf(probabilities, probabilities.Max()), classes.PredictClass(row));
    }

    [Fact]
    public void AModelMadeByHandTakesAnotherLink()
    {
        Near.Equal(0.8413447460685429, LinearModel.Of(0.5, [0.25], Family.Binomial).WithLink(Link.Probit).Predict([2]), 1e-15);
        Assert.Throws<ArgumentException>(() => LinearModel.Of(0, [1], Family.Poisson).WithLink(Link.Probit));
    }

    [Fact]
    public void TallDataAreNotCopiedAndWideDataGetNothingOfSizePSquared()
    {
        PathCase tall = PathCase.Simple(new Random(1), 40_000, 50), wide = PathCase.Simple(new Random(1), 200, 10_000);
        Assert.InRange(Allocation.Bytes(() => tall.Validate(Folds.Random())), 0, 8 * tall.X.Data.Length / 5);
        Assert.InRange(Allocation.Bytes(() => wide.Fit()), 0, 8 * wide.X.Data.Length * 3 / 2);
    }

    [Seeded(25)]
    public void AnyThreadCountGivesTheSameBits(int seed)
    {
        PathCase problem = PathCase.Any(new Random(seed)) with { Weights = [] };
        CrossValidatedPath one = problem.Validate(Folds.Random(4, seed)),
            many = (problem with { Options = problem.Options with { Threads = 3 } }).Validate(Folds.Random(4, seed));
        Assert.Equal(one.Curve.Mean, many.Curve.Mean);
        Assert.Equal(PathCase.AllCoefficients(one.Path), PathCase.AllCoefficients(many.Path));
    }

    [Fact]
    public void ATallPathSharedBetweenThreadsIsOptimalAndHasTheSameBits()
    {
        PathCase problem = PathCase.Simple(new Random(11), 30_000, 40, Family.Binomial) with { Options = new() { Family = Family.Binomial, Lambdas = [1e-3] } };
        ElasticNetPath one = problem.Fit(), many = (problem with { Options = problem.Options with { Threads = 3 } }).Fit();
        Assert.Equal(PathCase.AllCoefficients(one), PathCase.AllCoefficients(many));
        problem.AssertOptimal(many);
    }

    [Seeded(40)]
    public void CrossValidationEqualsRefittingEachTrainingSet(int seed)
    {
        var random = new Random(seed);
        PathCase problem = PathCase.Any(random) with { Offset = [] };
        Folds folds = random.GetItems([Folds.Random(4, seed), Folds.Random(3, seed, repeats: 2), Folds.LeaveOneOut, Folds.WalkForward(2)], 1)[0];
        ElasticNetOptions options =
            problem.Options with { Alpha = 0.5, LambdaCount = 3, LambdaRatio = 0.2, Tolerance = 1e-9, PenaltyFactors = null, Measure = (Measure)random.Next(3) };
        CrossValidatedPath fast = (problem with { Options = options }).Validate(folds);
        ValidationCurve slow = CrossValidation.Run(problem.Y, folds, (training, test, links) =>
        {
            Matrix x = new(training.Length, problem.X.Columns), held = new(test.Length, x.Columns);
            MatrixCopy.Gather(problem.X, training, x);
            MatrixCopy.Gather(problem.X, test, held);
            int[] rows = training.ToArray();
            ElasticNetPath path = ElasticNet.FitPath(x, [.. rows.Select(i => problem.Y[i])],
                options with { Lambdas = PathCase.Lambdas(fast.Path) }, [.. rows.Select(i => problem.Weights.Length == 0 ? 1 : problem.Weights[i])]);
            LinearModel[] models = [.. Enumerable.Range(0, path.Points.Length).SelectMany(point =>
                path.Family == Family.Multinomial ? path.MultinomialAt(point).Classes.ToArray() : [path.At(point)])];
            for (int m = 0; m < models.Length; m++) models[m].PredictLinks(held, links.Column(m));
        }, new() { Family = options.Family, Measure = options.Measure, Candidates = fast.Path.Points.Length }, problem.Weights);
        Near.Each(slow.Mean, fast.Curve.Mean, 1e-6);
    }

    [Fact]
    public void ScoringByMomentsEqualsScoringByRowsOnManyColumns()
    {
        PathCase problem = PathCase.Simple(new Random(10), 400, 210) with { Options = new() { LambdaCount = 10, LambdaRatio = 1e-3, Tolerance = 1e-9 } };
        CrossValidatedPath byMoments = problem.Validate(Folds.Random(3));
        problem.AssertOptimal(byMoments.Path);
        Near.Each(ElasticNet.CrossValidate(problem.SparseX, problem.Y, Folds.Random(3), problem.Options).Curve.Mean, byMoments.Curve.Mean, 1e-7);
    }

    [Fact]
    public void BetweenTwoLambdasTheModelIsInterpolatedAndBeyondThemRefused()
    {
        ElasticNetPath path = (PathCase.Simple(new Random(9), 50, 4) with { Options = new() { Lambdas = [0.1, 0.02] } }).Fit();
        Near.Equal((0.25 * path.At(0).Coefficients[0]) + (0.75 * path.At(1).Coefficients[0]), path.AtLambda(0.04).Coefficients[0], 1e-14);
        Assert.Throws<ArgumentException>(() => path.AtLambda(0.01));
    }

    [Fact]
    public void TheAlphaSearchPicksTheBestOfItsSeparateRuns()
    {
        PathCase problem = PathCase.Simple(new Random(6), 60, 30);
        double[] alphas = [0, 1, 0.4];
        CrossValidatedPath best = alphas.Select(alpha => (problem with { Options = new() { Alpha = alpha } }).Validate(Folds.Random(5))).MinBy(cv =>
            cv.Curve.Mean[cv.Curve.Best])!;
        CrossValidatedPath searched = (problem with { Options = new() { AlphaGrid = alphas } }).Validate(Folds.Random(5));
        Assert.Equal((best.Path.Alpha, best.LambdaMin), (searched.Path.Alpha, searched.LambdaMin));
    }

    [Fact]
    public void ProgressReachesOneAndCancellationStopsTheFit()
    {
        PathCase problem = PathCase.Simple(new Random(7), 50, 5);
        using var source = new CancellationTokenSource();
        List<double> seen = [];
        (problem with { Options = new() { Progress = new Watcher(seen.Add) } }).Validate(Folds.Random(4));
        Assert.Equal([0.2, 0.4, 0.6, 0.8, 1], seen);
        Assert.ThrowsAny<OperationCanceledException>(() =>
            (problem with { Options = new() { Progress = new Watcher(_ => source.Cancel()), Cancellation = source.Token } }).Fit());
    }

    [Theory]
    [InlineData("x[3, 1] is NaN")]
    [InlineData("x[3, 70] is Infinity")]
    [InlineData("y[2] is Infinity")]
    [InlineData("y has 9 entries")]
    [InlineData("weights[4] is -1")]
    [InlineData("alpha is 1.5")]
    [InlineData("more folds (11) than rows (10)")]
    [InlineData("response is constant")]
    [InlineData("has a single class")]
    [InlineData("y[2] is -1, but a Poisson")]
    [InlineData("Class 1 has no rows")]
    public void BadInputIsRefusedWithItsPlace(string message)
    {
        PathCase problem = PathCase.Simple(new Random(8), 10, message.Contains("70") ? 80 : 3);
        if (message.StartsWith('x')) problem.X[3, problem.X.Columns == 3 ? 1 : 70] = problem.X.Columns == 3 ? double.NaN : double.PositiveInfinity;
        problem = message switch
        {
            "y[2] is Infinity" => problem with { Y = [1, 2, double.PositiveInfinity, .. new double[7]] },
            "y has 9 entries" => problem with { Y = problem.Y[1..] },
            "weights[4] is -1" => problem with { Weights = [1, 1, 1, 1, -1, 1, 1, 1, 1, 1] },
            "alpha is 1.5" => problem with { Options = new() { Alpha = 1.5 } },
            "response is constant" => problem with { Y = new double[10] },
            "has a single class" => problem with { Y = new double[10], Options = new() { Family = Family.Binomial } },
            "y[2] is -1, but a Poisson" => problem with { Y = [1, 2, -1, .. new double[7]], Options = new() { Family = Family.Poisson } },
            "Class 1 has no rows" => problem with { Y = [2, 2, .. new double[8]], Options = new() { Family = Family.Multinomial } },
            _ => problem,
        };
        Assert.Contains(message, Assert.ThrowsAny<ArgumentException>(() => problem.Validate(Folds.Random(message.StartsWith('m') ? 11 : 2))).Message);
    }

    private sealed class Watcher(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
