namespace Lariat;

/// <summary>Fits every candidate to a fold's training rows, and gives the fold their predictions. Several threads call it at once.</summary>
internal interface IFoldFit
{
    /// <summary>Returns whether the fit converged.</summary>
    bool Fit(in Fold fold, Workspace workspace);
}

/// <summary>How held-out rows are scored: by a measure under a likelihood, or by a loss of the response and the link.</summary>
internal readonly record struct Scoring(Likelihood Likelihood, Func<double, double, double>? Loss = null)
{
    /// <summary>For a Cox model, like the next.</summary>
    public EventTimes? Times { get; init; }

    public Pool<HeldOutTimes>? Scorers { get; init; }
}

/// <summary>One split of the rows, as a fit sees it. The default value is all rows, with none held out.</summary>
internal readonly ref struct Fold(int split, FoldPlan plan, HeldOutRows heldOut, Scoring scoring, FoldScores scores)
{
    private readonly HeldOutRows _heldOut = heldOut;

    /// <summary>For a Cox model.</summary>
    public HeldOutTimes? Survival { get; init; }

    public bool IsWhole => plan is null;

    /// <summary>From 0; −1 for all rows.</summary>
    public int Split => IsWhole ? -1 : split;

    public ReadOnlySpan<int> TestRows => plan.TestRows(split);

    /// <summary>The rows whose links <see cref="Score"/> needs: the test rows, or for a Cox model all.</summary>
    public ReadOnlySpan<int> ScoredRows(Workspace workspace) => Survival is null ? TestRows : ChosenColumns.All(plan.Rows, [], workspace).Columns;

    public ReadOnlySpan<int> TrainingRows(Workspace workspace) => plan.TrainingRows(split, workspace);

    /// <summary>Writes the weights that train on this fold without copying any rows: the given ones, or 1, and 0 elsewhere.</summary>
    public void Mask(ReadOnlySpan<double> given, Span<double> weights, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        weights.Fill(IsWhole ? 1 : 0);
        if (IsWhole) given.CopyTo(weights);
        else foreach (int row in TrainingRows(workspace)) weights[row] = given.IsEmpty ? 1 : given[row];
    }

    /// <summary>Gives the worst score to a candidate that has no fit to this fold.</summary>
    public void Disqualify(int candidate) => scores.TotalLosses(split)[candidate] = FoldScores.Sign(scores.Measure) * double.PositiveInfinity;

    /// <summary>Scores a candidate by its links, offsets included: a row for each scored row, and a column for each linear predictor.</summary>
    public void Score(int candidate, MatrixView links, Workspace workspace) => scores.TotalLosses(split)[candidate] =
        Survival is not null ? Survival.TotalLoss(scores.Measure, links.Column(0), workspace)
        : scoring.Loss is { } loss ? _heldOut.TotalLoss(loss, links.Column(0))
        : _heldOut.TotalLoss(scores.Measure, scoring.Likelihood, links, workspace);
}

/// <summary>The splits of some rows, and the scores that their fits fill in. Several threads may use it at once, each on its own split.</summary>
internal readonly ref struct SplitScorer(FoldPlan plan, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, Scoring scoring, FoldScores scores)
{
    private readonly ReadOnlySpan<double> _y = y;
    private readonly ReadOnlySpan<double> _weights = weights;

    public int Count => plan.Splits;

    /// <summary>A split, in the workspace's current scope.</summary>
    public Fold Open(int split, Workspace workspace)
    {
        var heldOut = new HeldOutRows(plan.TestRows(split), plan.Rows, _y, _weights, workspace);
        scores.Weight(split) = heldOut.Weight;
        var fold = new Fold(split, plan, heldOut, scoring, scores) { Survival = scoring.Scorers?.Borrow() };
        fold.Survival?.Prepare(scoring.Times!, fold, _weights, workspace);
        return fold;
    }

    /// <summary>Takes back what a Cox model's split has borrowed.</summary>
    public void Close(in Fold fold) => scoring.Scorers?.Return(fold.Survival!);

    public void Note(bool converged) => scores.Note(converged);
}

/// <summary>Cross-validation by fitting each training set afresh, which suits any model. <see cref="MomentValidation"/> is the other way.</summary>
internal static class RefitValidation
{
    /// <summary>Fills in and summarises scores that have been reset, with the splits run in parallel.</summary>
    public static void Run<TFit>(
        TFit fit, FoldPlan plan, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, Scoring scoring, FoldScores scores, IProgress<double>? progress,
        Workspace workspace)
        where TFit : IFoldFit, allows ref struct
    {
        var job = new SplitJob<TFit>(fit, new(plan, y, weights, scoring, scores), progress);
        workspace.Run(plan.Splits, ref job);
        scores.Summarize(plan.Repeats);
    }

    /// <summary>The same in one call, which checks its arguments and tells a refusal with its fold.</summary>
    public static ValidationCurve Run<TFit>(TFit fit, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, Folds folds, ValidationOptions options)
        where TFit : IFoldFit, allows ref struct
    {
        Likelihood likelihood = options.Likelihood();
        int rows = y.Length / options.Responses;
        Check.Observations(rows, y[..rows], weights);
        Check.That(options.Candidates >= 1, nameof(options), $"Candidates is {options.Candidates}, but must be at least 1.");
        Check.That(options.Loss is null || !likelihood.HasSeveralLinks, nameof(options), $"A loss of one link cannot score several classes.");
        Check.That(options.Loss is null || !likelihood.IsSurvival, nameof(options), $"A loss of one row cannot score a Cox model.");
        HeldOutRows.CheckSuits(options.Measure, likelihood);
        Check.Response(likelihood, y);
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        (FoldPlan plan, FoldScores scores) = (new(), new());
        plan.Arrange(folds, y[..rows], likelihood, workspace);
        scores.Reset(plan.Splits, options.Candidates, options.Measure);
        var scoring = new Scoring(likelihood, options.Loss);
        if (options.Survival is { } survival) scoring = scoring with { Times = EventTimes.Of(survival, y.Length, workspace), Scorers = new(() => new()) };
        Run(new NamingFold<TFit>(fit), plan, y, weights, scoring, scores, options.Progress, workspace);
        return new(scores);
    }

    private readonly ref struct NamingFold<TFit>(TFit fit) : IFoldFit where TFit : IFoldFit, allows ref struct
    {
        private readonly TFit _fit = fit;

        public bool Fit(in Fold fold, Workspace workspace)
        {
            try
            {
                return _fit.Fit(fold, workspace);
            }
            catch (ColumnsException refusal)
            {
                throw refusal.After($"In fold {fold.Split + 1}: ");
            }
            catch (ArgumentException refusal)
            {
                throw new ArgumentException($"In fold {fold.Split + 1}: {refusal.Message}", refusal);
            }
        }
    }

    private ref struct SplitJob<TFit>(TFit fit, SplitScorer splits, IProgress<double>? progress) : IJob where TFit : IFoldFit, allows ref struct
    {
        private readonly TFit _fit = fit;
        private readonly SplitScorer _splits = splits;
        private int _done;

        public void Run(int piece, Workspace workspace)
        {
            Fold fold = _splits.Open(piece, workspace);
            _splits.Note(_fit.Fit(fold, workspace));
            _splits.Close(fold);
            progress?.Report((double)Interlocked.Increment(ref _done) / _splits.Count);
        }
    }
}
