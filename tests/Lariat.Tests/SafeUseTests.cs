namespace Lariat.Tests;

/// <summary>Whatever safe code does with solvers, views and buffers, it gets the right answer or an exception.</summary>
public class SafeUseTests
{
    private static readonly PathCase Problem = PathCase.Simple(new(1), 60, 4);

    [Fact]
    public void ASolverCalledFromItsOwnProgressIsRefused()
    {
        Exception? inPath = null, inLinear = null;
        ElasticNetSolver paths = null!;
        LeastSquaresSolver linear = null!;
        paths = new(new() { Progress = new Reporter(() => inPath = Record.Exception(() => { paths.FitPath(Problem.X, Problem.Y); })) });
        linear = new(new() { Progress = new Reporter(() => inLinear = Record.Exception(() => { linear.Fit(Problem.X, Problem.Y); })) });
        Assert.Equal(PathCase.AllCoefficients(Problem.Fit()), PathCase.AllCoefficients(paths.FitPath(Problem.X, Problem.Y).ToOwned()));
        Assert.Equal(LeastSquares.Fit(Problem.X, Problem.Y).Deviance, linear.Fit(Problem.X, Problem.Y).Deviance);
        Assert.All([inPath, inLinear], failure => Assert.IsType<InvalidOperationException>(failure));
    }

    [Fact]
    public void ASolverSharedBetweenThreadsIsRightOrRefuses()
    {
        var solver = new ElasticNetSolver();
        PathCase[] problems = [Problem, PathCase.Simple(new(2), 40, 90)];
        double[][] expected = Array.ConvertAll(problems, problem => PathCase.AllCoefficients(problem.Fit()));
        Parallel.For(0, 200, run =>
        {
            PathCase own = problems[run % 2];
            Exception? failure = Record.Exception(() => Assert.Equal(expected[run % 2], PathCase.AllCoefficients(solver.FitPath(own.X, own.Y).ToOwned())));
            Assert.True(failure is null or InvalidOperationException, $"{failure}");
        });
    }

    [Fact]
    public void AViewIsDeadAfterTheNextCall()
    {
        (ElasticNetSolver paths, GlmSolver glms, SplineSolver splines) = (new(), new(), new());
        Assert.Throws<InvalidOperationException>(() => Stale(() => paths.FitPath(Problem.X, Problem.Y), view => view.Points.Length));
        Assert.Throws<InvalidOperationException>(() => Stale(() => paths.CrossValidate(Problem.X, Problem.Y, Folds.Random(3)), view => view.ToOwned().Columns));
        Assert.Throws<InvalidOperationException>(() => Stale(() => glms.Fit(Problem.X, Problem.Y), view => view.Deviance));
        Assert.Throws<InvalidOperationException>(() => Stale(() => splines.Fit(Problem.X.Column(0), Problem.Y), view => view.Summary.Gcv));

        static double Stale<TView>(Func<TView> fit, Func<TView, double> read) where TView : allows ref struct
        {
            TView first = fit();
            fit();
            return read(first);
        }
    }

    [Fact]
    public void PredictionsMayOverwriteTheirInputs()
    {
        LinearModel model = Problem.Fit().At(9);
        double[] offset = new Random(3).Normals(60), expected = new double[60];
        model.Predict(Problem.X, expected, offset);
        var x = new Matrix(Problem.X);
        model.Predict(x, x.Column(1), offset);
        model.Predict(Problem.X, offset, offset);
        Assert.Equal([.. expected, .. expected], (double[])[.. offset, .. x.Column(1)]);

        var basis = PolynomialBasis.Orthogonal(Problem.Y, 2);
        var values = new Matrix(60, 2);
        Problem.Y.CopyTo(values.Column(0));
        basis.Evaluate(values.Column(0), values);
        Near.Equal(basis.Evaluate(Problem.Y), values, 0);
    }

    [Fact]
    public void AViewAndItsModelAgreeOnANaNInAnUnusedColumn()
    {
        double[] row = [1, 1, 1, double.NaN];
        PathView view = new ElasticNetSolver().FitPath(Problem.X, Problem.Y);
        Assert.Equal(view.ToOwned().At(0).Predict(row), view.Predict(0, row));
    }

    [Fact]
    public void OneCallFitsTakeNoLargeScratchAndRefitsToMomentsNone()
    {
        foreach (Action fit in new Action[] { () => Ridge.Fit(Problem.X, Problem.Y), () => LeastSquares.Fit(Problem.X, Problem.Y), () => RobustRegression.Fit(Problem.X, Problem.Y) })
        {
            // The pool is shared with other tests, any of which may have the scratch for a moment.
            Assert.InRange(Enumerable.Range(0, 20).Min(_ => Allocation.Bytes(fit)), 0, 60_000);
        }

        FoldMoments moments = Refit.Moments(Problem.X, Problem.Y, [], Refit.Dealt(60, 3));
        (ElasticNetSolver paths, LeastSquaresSolver linear) = (new(), new());
        Allocation.None(() => Assert.True(paths.FitPath(moments).Converged && paths.CrossValidate(moments).Converged && linear.Fit(moments).Converged));
    }

    private sealed class Reporter(Action action) : IProgress<double>
    {
        public void Report(double value) => action();
    }
}
