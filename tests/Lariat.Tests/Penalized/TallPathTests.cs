namespace Lariat.Tests;

/// <summary>Tall dense data, whose folds share their passes and whose Hessians and steering passes are in single precision.</summary>
public class TallPathTests
{
    private const int Rows = 2100, Columns = 32;

    [Theory]
    [InlineData(Family.Binomial, 4, 1.0, false)]
    [InlineData(Family.Binomial, 3, 0.5, false)]
    [InlineData(Family.Poisson, 14, 1.0, false)]
    [InlineData(Family.Poisson, 4, 1.0, true)]
    [InlineData(Family.Gamma, 3, 1.0, false)]
    [InlineData(Family.Multinomial, 5, 1.0, false)]
    public void FoldsInStepScoreAsEachFoldAloneDoes(Family family, int folds, double relax, bool hasOutlier)
    {
        var random = new Random(folds);
        PathCase problem = PathCase.Simple(random, Rows, Columns, family);
        Vectors.Add(1.7e9, problem.X.Column(1), problem.X.Column(1));
        if (hasOutlier) problem.X[7, 2] = 1e12;
        problem = problem with
        {
            Options = problem.Options with
            {
                Link = family == Family.Gamma ? Link.Log : null,
                LambdaCount = 6,
                LambdaRatio = 0.02,
                Tolerance = 1e-9,
                Relax = relax < 1 ? [relax] : null,
                UpperBounds = hasOutlier ? [.. Enumerable.Range(0, Columns).Select(j => j == 2 ? 0 : double.PositiveInfinity)] : null,
            },
            Weights = [.. random.Uniforms(Rows).Select((weight, i) => i % 9 == 8 ? 0 : weight)],
            Offset = family == Family.Poisson ? random.Uniforms(Rows) : [],
        };

        // Sparse storage is never taken in step.
        CrossValidatedPath together = problem.Validate(Folds.Random(folds));
        CrossValidatedPath alone = ElasticNet.CrossValidate(problem.SparseX, problem.Y, Folds.Random(folds), problem.Options, problem.Weights, problem.Offset);
        Assert.True(together.Converged);
        Near.Each(alone.Curve.Mean, together.Curve.Mean, 1e-7);
        Near.Each(alone.Curve.StandardError, together.Curve.StandardError, 1e-5);
    }

    [Fact]
    public void FoldsInStepGiveTheSameBitsOnAnyThreadsAndAllocateNothingAgain()
    {
        PathCase problem = PathCase.Simple(new Random(1), 3 * Rows, Columns, Family.Binomial);
        ElasticNetOptions options = problem.Options with { LambdaCount = 8, LambdaRatio = 0.02 };
        (ElasticNetSolver solver, Folds folds) = (new(options), Folds.Random(5));
        Allocation.None(() => solver.CrossValidate(problem.X, problem.Y, folds));
        double[] shared = ElasticNet.CrossValidate(problem.X, problem.Y, folds, options with { Threads = 3 }).Curve.Mean.ToArray();
        Assert.Equal(shared, solver.CrossValidate(problem.X, problem.Y, folds).Mean.ToArray());
    }

    [Fact]
    public void FoldsInStepReportRisingProgressUpToOne()
    {
        PathCase problem = PathCase.Simple(new Random(2), Rows, Columns, Family.Binomial);
        var seen = new Watcher();
        (problem with { Options = problem.Options with { LambdaCount = 4, AlphaGrid = [0.5, 1], Progress = seen } }).Validate(Folds.Random(3));
        Assert.Equal(seen.Order(), seen);
        Assert.Equal(1, seen[^1]);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e-4, 1)]
    [InlineData(0, 1)]
    [InlineData(1, 1e-25)]
    [InlineData(1, 1e25)]
    public void SinglePrecisionHessiansNeverCostTheOptimum(double distance, double scale)
    {
        PathCase problem = PathCase.Simple(new Random(3), 600, Columns, Family.Binomial);
        for (int i = 0; i < 600; i++) problem.X[i, 3] = problem.X[i, 0] - problem.X[i, 2] + (distance * problem.X[i, 3]);
        Vectors.Scale(scale, problem.X.Column(4));
        problem = problem with { Options = problem.Options with { LambdaCount = 8, LambdaRatio = 1e-5, Tolerance = 1e-6 } };
        problem.AssertOptimal(problem.Fit());
    }

    [Theory]
    [InlineData(Family.Binomial, 1e-4, 1, 1)]
    [InlineData(Family.Binomial, 1e-9, 1, 1e25)]
    [InlineData(Family.Binomial, 1e-6, 1e-5, 1e-25)]
    [InlineData(Family.Poisson, 1e-4, 0, 1)]
    [InlineData(Family.Gamma, 1e-7, 1, 1)]
    [InlineData(Family.Multinomial, 1e-6, 1, 1)]
    public void RoughPassesNeverCostTheOptimumOrTheDeviance(Family family, double tolerance, double distance, double scale)
    {
        var random = new Random(4);
        PathCase problem = PathCase.Simple(random, Rows + 3, Columns + 1, family);
        for (int i = 0; i < problem.X.Rows; i++) problem.X[i, 3] = problem.X[i, 0] - problem.X[i, 2] + (distance * problem.X[i, 3]);
        Vectors.Scale(scale, problem.X.Column(4));
        problem = problem with
        {
            Options = problem.Options with { Link = family == Family.Gamma ? Link.Log : null, LambdaCount = 20, LambdaRatio = 1e-3, Tolerance = tolerance },
            Weights = [.. random.Uniforms(problem.X.Rows).Select((weight, i) => i % 9 == 8 ? 0 : weight)],
            Offset = family == Family.Poisson ? random.Uniforms(problem.X.Rows) : [],
        };
        ElasticNetPath path = problem.Fit();
        problem.AssertOptimal(path);

        // Sparse storage has no sketch.
        ElasticNetPath exact = ElasticNet.FitPath(problem.SparseX, problem.Y, problem.Options, problem.Weights, problem.Offset);
        Near.Equal([.. exact.Points.ToArray().Select(point => point.DevianceRatio)], [.. path.Points.ToArray().Select(point => point.DevianceRatio)], tolerance);
    }

    private sealed class Watcher : List<double>, IProgress<double>
    {
        public void Report(double value) => Add(value);
    }
}
