namespace Lariat;

/// <summary>Runs the paths that a call needs: one on all rows, and for cross-validation one for each split and each α.</summary>
internal sealed class PathSearch(PathData data)
{
    // By form.
    private readonly Pool<PathWalk>[] _idle = [Walks(() => new CovarianceProblem(data)), Walks(() => new ResidualProblem(data)),
        Walks(() => new KernelProblem(data))];
    private (PathStore Path, FoldScores Scores) _best = (new(), new());
    private (PathStore Path, FoldScores Scores) _trial = (new(), new());
    private int _pathsDone;
    private Action<double>? _reportSplits;

    private FoldsInStep InStep => field ??= new(data, _idle[(int)PathForm.Rows]);

    public PathView FitPath(SolverGate.Ticket ticket, Workspace workspace)
    {
        data.Settings.CheckNothingToChoose();
        FitAllRows(data.Settings.Alphas[0], data.Settings.Relaxes[0], data.Settings.Lambdas, _best.Path, data.Options.Progress, workspace);
        return new(_best.Path, ticket);
    }

    public CrossValidatedPathView CrossValidate(SolverGate.Ticket ticket, Workspace workspace)
    {
        Check.That(data.Options.Criterion is null, "options", $"A criterion and cross-validation are two ways to choose lambda; use one.");
        if (data.Form == PathForm.Covariance) data.Validation.CheckSuits(data.Options.Measure);
        _pathsDone = 0;
        bool converged = true;
        for (int a = 0; a < data.Settings.Alphas.Length; a++)
        {
            (PathStore path, FoldScores scores) = a == 0 ? _best : _trial;
            Validate(data.Settings.Alphas[a], path, scores, workspace);
            converged &= path.Converged && scores.Converged;
            if (scores.BestLoss < _best.Scores.BestLoss) (_best, _trial) = (_trial, _best);
        }

        _best.Scores.RequireChoice();
        return new(_best.Path, _best.Scores, converged && _best.Scores.HasBest, ticket);
    }

    private static Pool<PathWalk> Walks(Func<PathProblem> create) => new(() => new(create));

    /// <summary>Leaves the path and the scores of the best γ.</summary>
    private void Validate(double alpha, PathStore path, FoldScores scores, Workspace workspace)
    {
        double[] relaxes = data.Settings.Relaxes;
        FitAllRows(alpha, relaxes[0], data.Settings.Lambdas, path, null, workspace);
        ReportPath();
        scores.Reset(data.Splits, path.Count * relaxes.Length, data.Options.Measure, data.Settings.MostPoints * relaxes.Length);
        var fit = new SplitFit(this, path);
        if (data.Form == PathForm.Covariance) data.Validation.Run(fit, scores, null, workspace);
        else if (InStep.Pays) ValidateInStep(path, scores, workspace);
        else RefitValidation.Run(fit, data.Plan, data.Response, data.Weights, data.Scoring, scores, null, workspace);
        if (relaxes.Length == 1) return;

        int chosen = scores.Best / path.Count;
        int? separated = path.FirstSeparatedRefit;
        int count = relaxes[chosen] < 1 ? Math.Min(separated ?? path.Count, path.Count) : path.Count;
        scores.KeepCandidates(chosen * path.Count, count);
        if (chosen == 0) return;
        using Workspace.Frame frame = workspace.Enter();
        Span<double> grid = workspace.Doubles(data.Settings.MostPoints)[..count];
        for (int i = 0; i < grid.Length; i++) grid[i] = path.Points[i].Lambda;
        FitAllRows(alpha, relaxes[chosen], grid, path, null, workspace);
        path.FirstSeparatedRefit = separated;
    }

    private void ValidateInStep(PathStore path, FoldScores scores, Workspace workspace)
    {
        _reportSplits ??= share => Report(_pathsDone + (share * data.Splits));
        InStep.Score(path, new(data.Plan, data.Response, data.Weights, data.Scoring, scores), _reportSplits, workspace);
        scores.Summarize(data.Plan.Repeats);
        _pathsDone += data.Splits;
    }

    private void FitAllRows(double alpha, double relax, ReadOnlySpan<double> grid, PathStore path, IProgress<double>? progress, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        PathWalk walk = Begin(data.Form == PathForm.Covariance ? data.Moments.Total : null, default, alpha, workspace);
        PathDriver.Record(walk, grid, relax, path, progress, workspace);
        Return(walk);
    }

    private void ReportPath() => Report(Interlocked.Increment(ref _pathsDone));

    private void Report(double paths) => data.Options.Progress?.Report(paths / (data.Settings.Alphas.Length * (data.Splits + 1.0)));

    private PathWalk Begin(Moments? moments, in Fold fold, double alpha, Workspace workspace)
    {
        PathWalk walk = _idle[(int)data.FormAt(alpha)].Borrow();
        walk.Start(moments, fold, alpha, workspace);
        return walk;
    }

    private void Return(PathWalk walk) => _idle[(int)data.FormAt(walk.Problem.Alpha)].Return(walk);

    private readonly struct SplitFit(PathSearch search, PathStore whole) : IFoldFit, IMomentFit
    {
        public bool Fit(in Fold fold, Workspace workspace)
        {
            PathWalk walk = search.Begin(null, fold, whole.Alpha, workspace);
            return Finish(walk, PathDriver.Score(walk, whole, walk.Problem.Data.Settings.Relaxes, fold, workspace));
        }

        public (bool Converged, bool MomentsSuffice) Fit(in TrainingSet training, in LinearCandidates candidates, Workspace workspace)
        {
            PathWalk walk = search.Begin(training.Moments, default, whole.Alpha, workspace);
            return (Finish(walk, PathDriver.Propose(walk, whole.Points, walk.Problem.Data.Settings.Relaxes, candidates, workspace)), MomentsSuffice: true);
        }

        private bool Finish(PathWalk walk, bool converged)
        {
            search.Return(walk);
            search.ReportPath();
            return converged;
        }
    }
}
