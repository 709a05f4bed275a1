namespace Lariat;

/// <summary>Runs the paths that a call needs: one on all rows, and for cross-validation one for each split and each α.</summary>
internal sealed class PathSearch(PathData data)
{
    // By form.
    private readonly Pool<PathProblem>[] _idle = [new(() => new CovarianceProblem(data)), new(() => new ResidualProblem(data)), new(() => new KernelProblem(data))];
    private (PathStore Path, FoldScores Scores) _best = (new(), new());
    private (PathStore Path, FoldScores Scores) _trial = (new(), new());
    private int _pathsDone;

    public PathView FitPath(SolverGate.Ticket ticket, Workspace workspace)
    {
        Check.That(data.Settings.Alphas.Length == 1, "options", $"A path has one alpha; choosing among several takes cross-validation.");
        FitAllRows(data.Settings.Alphas[0], _best.Path, data.Options.Progress, workspace);
        return new(_best.Path, ticket);
    }

    public CrossValidatedPathView CrossValidate(SolverGate.Ticket ticket, Workspace workspace)
    {
        if (data.Form == PathForm.Covariance) data.Validation.CheckSuits(data.Options.Measure);
        _pathsDone = 0;
        bool converged = true;
        double[] alphas = data.Settings.Alphas;
        for (int a = 0; a < alphas.Length; a++)
        {
            (PathStore path, FoldScores scores) = a == 0 ? _best : _trial;
            FitAllRows(alphas[a], path, null, workspace);
            ReportPath();
            scores.Reset(data.Splits, path.Count, data.Options.Measure, data.Settings.MostPoints);
            var fit = new SplitFit(this, path);
            if (data.Form == PathForm.Covariance) data.Validation.Run(fit, scores, null, workspace);
            else RefitValidation.Run(fit, data.Plan, data.Response, data.Weights, data.Scoring, scores, null, workspace);
            converged &= path.Converged && scores.Converged;
            if (scores.BestLoss < _best.Scores.BestLoss) (_best, _trial) = (_trial, _best);
        }

        _best.Scores.RequireChoice();
        return new(_best.Path, _best.Scores, converged && _best.Scores.HasBest, ticket);
    }

    private void FitAllRows(double alpha, PathStore path, IProgress<double>? progress, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        PathProblem problem = Borrow(alpha);
        if (problem is RowProblem byRows) byRows.Load(default, workspace);
        else ((CovarianceProblem)problem).Load(data.Moments.Total, workspace);
        PathDriver.Run(problem, data.Settings.Lambdas, path, default, progress, workspace);
        Return(problem);
    }

    /// <summary>Solves a loaded problem on the grid of the path to all rows.</summary>
    private bool Follow(PathStore whole, PathProblem problem, in Fold fold, Workspace workspace)
    {
        Span<double> grid = workspace.Doubles(data.Settings.MostPoints)[..whole.Count];
        for (int i = 0; i < grid.Length; i++) grid[i] = whole.Points[i].Lambda;
        PathDriver.Run(problem, grid, problem.SplitPath, fold, null, workspace);
        ReportPath();
        return problem.SplitPath.Converged;
    }

    private void ReportPath() => data.Options.Progress?.Report(Interlocked.Increment(ref _pathsDone) / (data.Settings.Alphas.Length * (data.Splits + 1.0)));

    private PathProblem Borrow(double alpha)
    {
        PathProblem problem = _idle[(int)data.FormAt(alpha)].Borrow();
        problem.Alpha = alpha;
        return problem;
    }

    private void Return(PathProblem problem) => _idle[(int)data.FormAt(problem.Alpha)].Return(problem);

    private readonly struct SplitFit(PathSearch search, PathStore whole) : IFoldFit, IMomentFit
    {
        public bool Fit(in Fold fold, Workspace workspace)
        {
            var problem = (RowProblem)search.Borrow(whole.Alpha);
            problem.Load(fold, workspace);
            bool converged = search.Follow(whole, problem, fold, workspace);
            search.Return(problem);
            return converged;
        }

        public (bool Converged, bool MomentsSuffice) Fit(in TrainingSet training, in LinearCandidates candidates, Workspace workspace)
        {
            var problem = (CovarianceProblem)search.Borrow(whole.Alpha);
            problem.Load(training.Moments!, workspace);
            bool converged = search.Follow(whole, problem, default, workspace);
            for (int point = 0; point < whole.Count; point++)
            {
                problem.SplitPath.AddCoefficients(point, 1, candidates.Slopes.Column(point));
                candidates.Levels[point] = problem.SplitPath.Intercepts(point)[0];
            }

            search.Return(problem);
            return (converged, MomentsSuffice: true);
        }
    }
}
