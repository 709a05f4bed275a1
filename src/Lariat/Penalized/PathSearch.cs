namespace Lariat;

/// <summary>Runs the paths that a call needs: one on all rows, and for cross-validation one for each split and each α.</summary>
internal sealed class PathSearch(PathData data)
{
    // By form.
    private readonly Stack<PathProblem>[] _idle = [new(), new(), new(), new()];
    private readonly Lock _gate = new();
    private (PathStore Path, FoldScores Scores) _best = (new(), new());
    private (PathStore Path, FoldScores Scores) _trial = (new(), new());
    private volatile bool _converged;
    private int _pathsDone;

    public PathView FitPath(SolverGate.Ticket ticket, Workspace workspace)
    {
        Check.That(data.Settings.Alphas.Length == 1, "options", $"A path has one alpha; choosing among several takes cross-validation.");
        FitAllRows(data.Settings.Alphas[0], _best.Path, data.Options.Progress, workspace);
        return new(_best.Path, ticket);
    }

    public CrossValidatedPathView CrossValidate(SolverGate.Ticket ticket, Workspace workspace)
    {
        (_converged, _pathsDone) = (true, 0);
        double[] alphas = data.Settings.Alphas;
        for (int a = 0; a < alphas.Length; a++)
        {
            (PathStore path, FoldScores scores) = a == 0 ? _best : _trial;
            FitAllRows(alphas[a], path, null, workspace);
            Finish(path);
            scores.Reset(data.Splits, path.Count, data.Options.Measure, data.Settings.MostPoints);
            var job = new SplitJob(this, path, scores);
            workspace.Run(data.Splits, ref job);
            scores.Summarize(data.Repeats);
            if (scores.BestLoss < _best.Scores.BestLoss) (_best, _trial) = (_trial, _best);
        }

        _best.Scores.RequireChoice();
        return new(_best.Path, _best.Scores, _converged && _best.Scores.HasBest, ticket);
    }

    private void FitAllRows(double alpha, PathStore path, IProgress<double>? progress, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        PathProblem problem = Borrow(data.FormAt(alpha));
        problem.Load(PathProblem.AllRows, alpha, workspace);
        PathDriver.Run(problem, data.Settings.Lambdas, path, progress, workspace);
        Return(problem);
    }

    private void FitSplit(int split, PathStore path, FoldScores scores, Workspace workspace)
    {
        Span<double> grid = workspace.Doubles(data.Settings.MostPoints)[..path.Count];
        for (int i = 0; i < grid.Length; i++) grid[i] = path.Points[i].Lambda;
        PathProblem problem = Borrow(data.FormAt(path.Alpha));
        problem.Load(split, path.Alpha, workspace);
        PathDriver.Run(problem, grid, problem.SplitPath, null, workspace);
        scores.Weight(split) = problem.Score(scores.TotalLosses(split), workspace);
        Finish(problem.SplitPath);
        Return(problem);
    }

    private void Finish(PathStore path)
    {
        if (!path.Converged) _converged = false;
        data.Options.Progress?.Report(Interlocked.Increment(ref _pathsDone) / (data.Settings.Alphas.Length * (data.Splits + 1.0)));
    }

    private PathProblem Borrow(PathForm form)
    {
        lock (_gate)
        {
            if (_idle[(int)form].TryPop(out PathProblem? problem)) return problem;
        }

        return PathProblem.Create(data, form);
    }

    private void Return(PathProblem problem)
    {
        lock (_gate) _idle[(int)problem.Form].Push(problem);
    }

    private readonly struct SplitJob(PathSearch search, PathStore path, FoldScores scores) : IJob
    {
        public void Run(int piece, Workspace workspace) => search.FitSplit(piece, path, scores, workspace);
    }
}
