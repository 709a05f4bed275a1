namespace Lariat;

/// <summary>
/// Every fit of one α, which all take a proximal Newton step after each pass. Those on all rows start from the sample's path, and a
/// few of them, the anchors, get exact Hessians. A fold starts from the fit on all rows, whose sums less the fold's own are its sums.
/// </summary>
internal sealed class PathFits
{
    /// <summary>For each anchor, this many slow fits of folds may have their own Hessians in a pass.</summary>
    public const int StragglersPerAnchor = 6;

    // A step is solved this much more finely than the tolerance, so that the Hessian's error is all that is left.
    private const double StepAccuracy = 0.01;

    // A step that leaves more than this share of the violation was taken on a poor Hessian.
    private const double SlowProgress = 0.03;

    private readonly StreamedPath _search;
    private readonly double _alpha;
    private readonly PathFit _unpenalized;
    private readonly PathFit[] _whole;
    private readonly PathFit[]?[] _folds;
    private readonly int[] _anchors;
    private double[] _lambdas;
    private int _rounds;

    public PathFits(StreamedPath search, double alpha, ElasticNetPath start)
    {
        (_search, _alpha) = (search, alpha);
        int count = search.Data.Settings.MostPoints, anchors = Math.Min(count, search.MostAnchors);
        _anchors = [.. Enumerable.Range(0, anchors).Select(k => k * (count - 1) / Math.Max(anchors - 1, 1))];
        _lambdas = Grid(start.Points[0].Lambda);
        _folds = new PathFit[count][];
        double[] refuge = search.Sample.NullPoint(Options.Intercept);
        double[]?[] slight = [null, null];
        bool startsAtTop = search.Data.Settings is { HasUnpenalized: true, Lambdas: null } && alpha >= PathWalk.SmallestAlphaForGrid;
        bool isTopSeparated = search.Data.Settings.HasUnpenalized && start.Points[0].Separated;
        double[] top = isTopSeparated ? Slight(hasAllColumns: false) : startsAtTop ? StartAt(0) : refuge;
        _unpenalized = new(new(new(top, HasHessian: true), refuge), index: -1, leftOut: -1);
        _whole = new PathFit[count];
        for (int i = 0, nearest = 0; i < count; i++)
        {
            while (nearest + 1 < start.Points.Length && start.Points[nearest + 1].Lambda >= _lambdas[i] * (1 - 1e-9)) nearest++;
            var probe = new Probe(StartAt(nearest), HasHessian: _anchors.Contains(i));
            _whole[i] = new(new(probe, refuge), i, leftOut: -1);
        }

        // Where the sample is separated its coefficients are too far out for a step to bring back, or to show that the rows are too. One long
        // step from the intercept alone can land as far.
        double[] StartAt(int point) =>
            start.Points[point].Separated ? Slight(hasAllColumns: start.Points[point].Lambda == 0) : StreamedGlm.PointOf(start.At(point), search.Shifts);

        double[] Slight(bool hasAllColumns) =>
            slight[hasAllColumns ? 1 : 0] ??= StreamedGlm.PointOf(search.StartWithoutPenalty(hasAllColumns), search.Shifts);
    }

    /// <summary>The path as of the last pass.</summary>
    public PathStore Path { get; } = new();

    public double LargestLasso { get; private set; }

    public double NullDeviance => _search.NullDeviance;

    /// <summary>Whether the columns without a penalty separate the data.</summary>
    public bool IsSeparated => _unpenalized.Iterate.IsSeparated;

    private ElasticNetOptions Options => _search.Data.Options;

    private bool IsGridSettled => _unpenalized.Iterate.Trial is null;

    /// <summary>The fits that the next pass must evaluate. Where the path ends is sure only once the fits up to there are done.</summary>
    public IEnumerable<PathFit> Open()
    {
        bool hasEnded = _rounds > 0 && _whole.Take(Path.Count).All(fit => fit.Iterate.Trial is null);
        IEnumerable<PathFit> ofFolds = _folds.Take(Path.Count).SelectMany(fits => fits ?? []);
        return (hasEnded ? [] : _whole).Prepend(_unpenalized).Concat(ofFolds).Where(fit => fit.Iterate.Trial is not null);
    }

    public void Advance(IEnumerable<(PathFit Fit, Evaluation Trial)> evaluated, Workspace workspace)
    {
        // Every trial is judged before any step, so that the steps have the anchors' newest Hessians.
        List<PathFit> moved = [];
        foreach ((PathFit fit, Evaluation trial) in evaluated)
        {
            if (fit.Iterate.Judge(trial, ModelOf(fit).Objective)) moved.Add(fit);
        }

        Check.That(_unpenalized.Iterate.Accepted is not null, "options", $"{NullModel.Unreachable(_search.Data.Likelihood)}");
        if (moved.Remove(_unpenalized)) StepUnpenalized(workspace);
        foreach (PathFit fit in moved) Step(fit, workspace);
        _rounds++;
        var walk = new PathWalk(() => new ReplayedProblem(_search.Data, this, _search.Shifts));
        walk.Start(null, default, _alpha, workspace);
        PathDriver.Record(walk, _search.Data.Settings.Lambdas, relax: 1, Path, progress: null, workspace);
        for (int i = 0; i < Path.Count && IsGridSettled; i++)
        {
            // The sample's error would cost every fold a pass of its own.
            bool isNear = _whole[i].Iterate.Previous is not null || _whole[i].Iterate.Trial is null;
            if (isNear) _folds[i] ??= [.. _search.Folds.Select(fold => StartFold(_whole[i], fold, workspace))];
        }

        foreach (PathFit straggler in Stragglers().Take(StragglersPerAnchor * _search.MostAnchors)) straggler.Iterate.AskForHessian();
    }

    public PathFit Nearest(double lambda) => _whole.MinBy(fit => Math.Abs(_lambdas[fit.Index] - lambda))!;

    public double MeanDeviance(PathFit fit) => fit.Iterate.Accepted is { } best ? _search.MeanDeviance(best) : double.NaN;

    /// <summary>The held-out losses along the path. A fit that no pass has reached has none.</summary>
    public FoldScores Score()
    {
        var scores = new FoldScores();
        scores.Reset(_search.Folds.Length, Path.Count, Options.Measure);
        for (int split = 0; split < scores.Splits; split++)
        {
            scores.Weight(split) = _search.Rows.Folds[_search.Folds[split]].Weight;
            for (int i = 0; i < Path.Count; i++)
            {
                PathFit? fit = _folds[i]?[split];
                scores.TotalLosses(split)[i] = fit?.Iterate.Accepted is { Probe.LeftOut: >= 0 } own ? own.Without().Score : double.NaN;
                scores.Note(fit?.IsCertified == true);
            }
        }

        scores.Summarize();
        return scores;
    }

    /// <summary>The folds' fits that one more step on a shared Hessian is unlikely to finish, the worst first.</summary>
    private IEnumerable<PathFit> Stragglers() =>
        from fit in Open()
        where fit.LeftOut >= 0 && fit.Iterate.Previous is not null
        let tolerances = fit.Excess / (Options.Tolerance * _lambdas[fit.Index])
        where tolerances > 1 / SlowProgress
        orderby tolerances descending
        select fit;

    private double[] Grid(double largest)
    {
        double logStep = PathDriver.LogStep(Options.LambdaRatio!.Value, Options.LambdaCount);
        return _search.Data.Settings.Lambdas ?? [.. Enumerable.Range(0, Options.LambdaCount).Select(i => largest * Math.Exp(i * logStep))];
    }

    private QuadraticModel ModelOf(PathFit fit)
    {
        QuadraticModel model = _search.ModelWithout(fit.LeftOut);
        if (fit == _unpenalized) model.Penalize(PathProblem.Prohibitive, 0);
        else model.Penalize(_lambdas[fit.Index] * _alpha, _lambdas[fit.Index] * (1 - _alpha));
        return model;
    }

    /// <summary>The fit without the penalised columns gives the grid, which moves until that fit is done.</summary>
    private void StepUnpenalized(Workspace workspace)
    {
        Iterate iterate = _unpenalized.Iterate;
        QuadraticModel model = ModelOf(_unpenalized);
        double excess = model.Measure(iterate.Accepted!, _search.MeanDeviance(iterate.Accepted!));
        double[] next = model.Step(SharedHessian.Between(iterate.Accepted!, iterate.Accepted!, 0, leftOut: -1), target: 0, workspace);
        LargestLasso = model.LargestLasso(workspace);
        _lambdas = Grid(LargestLasso / Math.Max(_alpha, PathWalk.SmallestAlphaForGrid));
        bool isEscaping = _search.Data.Settings.HasUnpenalized && IsEscaping(iterate, next);
        if (iterate.IsSeparated || (excess <= Math.Min(Options.Tolerance, 1e-4) * LargestLasso && !isEscaping)) iterate.Stop();
        else iterate.Try(next);
    }

    private void Step(PathFit fit, Workspace workspace)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        Iterate iterate = fit.Iterate;
        Evaluation at = iterate.Accepted!;
        QuadraticModel model = ModelOf(fit);
        double lambda = _lambdas[fit.Index], target = Options.Tolerance * Math.Min(lambda, LargestLasso), before = fit.Excess;
        fit.Excess = model.Measure(at, NullDeviance);
        fit.Violation = model.Violation;

        bool isOptimal = fit.Excess <= target && IsGridSettled && at.Probe.LeftOut == fit.LeftOut;
        bool mayEscape = lambda == 0 && at.Probe.HasHessian && fit.LeftOut < 0;
        if (isOptimal && !mayEscape)
        {
            iterate.Stop();
            return;
        }

        // At the top of the grid a column is on the point of entering, and must not do so by the error of a step.
        if (fit.LeftOut < 0 && lambda > 0 && lambda * _alpha >= LargestLasso * (1 - 1e-12)) model.Penalize(PathProblem.Prohibitive, 0);
        double[] next = model.Step(HessianOf(fit, isSlow: fit.Excess > SlowProgress * before), StepAccuracy * target, workspace);
        bool isEscaping = mayEscape && IsEscaping(iterate, next);
        if (iterate.IsSeparated || (isOptimal && !isEscaping)) iterate.Stop();
        else iterate.Try(next);
    }

    private PathFit StartFold(PathFit whole, int fold, Workspace workspace)
    {
        Evaluation start = whole.Iterate.Accepted!;
        var fit = new PathFit(new(new(start.Point, fold), start.Point) { Accepted = start }, whole.Index, fold);
        Step(fit, workspace);
        return fit;
    }

    private bool IsEscaping(Iterate iterate, double[] next)
    {
        double deviance = _search.MeanDeviance(iterate.Accepted!);
        double gain = iterate.Previous is null ? 1 : (_search.MeanDeviance(iterate.Previous) - deviance) / NullDeviance;
        return _search.Data.Likelihood.CanEscape && iterate.NoteStride(_search.Rows.LinkMovement(iterate.Accepted!.Point, next, _search.Shifts), gain);
    }

    private Matrix HessianOf(PathFit fit, bool isSlow)
    {
        Evaluation at = fit.Iterate.Accepted!;
        if (at.Probe.HasHessian) return SharedHessian.Between(at, at, 0, fit.LeftOut);
        int above = _anchors.Last(anchor => anchor <= fit.Index), below = _anchors.First(anchor => anchor >= fit.Index);
        double share = (fit.Index - above) / Math.Max(below - above, 1.0);
        Matrix hessian = SharedHessian.Between(Anchor(above), Anchor(below), share, fit.LeftOut);
        if (isSlow && fit.Iterate.Previous is { } previous) SharedHessian.MatchSecant(hessian, previous, at, fit.LeftOut);
        SharedHessian.MatchRareLevels(hessian, _search.RareColumns, at.Without(fit.LeftOut).RareCurvatures);
        return hessian;

        Evaluation Anchor(int index) => _whole[index].Iterate.Accepted ?? _unpenalized.Iterate.Accepted!;
    }
}
