namespace Lariat;

/// <summary>Fits linear candidates to a training set, whose root it may overwrite. Each candidate's slopes are a column, zero on entry.</summary>
internal delegate void RootFitter(CrossRoot training, MatrixSpan slopes, Workspace workspace);

/// <summary>
/// The data of a family of linear least-squares candidates, from rows or from moments, and their cross-validation. Tall data are
/// read once: each training set is a difference of moments, and a held-out squared error a quadratic form.
/// </summary>
internal readonly ref struct RootValidation
{
    private readonly ReadOnlySpan<double> _weights;
    private readonly FoldPlan? _plan;
    private readonly SplitMoments? _moments;
    private readonly bool _intercept;

    /// <summary>Summarises rows; without folds only <see cref="Whole"/> can be used.</summary>
    public RootValidation(
        MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset, Folds? folds, bool intercept, Workspace workspace)
    {
        Check.Observations(x.Rows, y, weights, offset);
        Check.That(x.Columns > 0, nameof(x), $"There are no predictors.");
        Span<double> target = workspace.Doubles(offset.Length);
        if (!offset.IsEmpty) Vectors.AddScaled(-1, offset, y, target);
        Data = WeightedRows.From(x, offset.IsEmpty ? y : target, weights, workspace);
        _weights = weights;
        _intercept = intercept;
        if (folds is not null) (_plan = new()).Arrange(folds, y, Family.Gaussian, workspace);
        if (x.Rows > x.Columns) (_moments = new()).Load(Data, _plan, workspace);
        Whole = CrossRoot.FromMoments(_moments?.Total, intercept, workspace) ?? CrossRoot.FromRows(Data, [], intercept, workspace);
    }

    public RootValidation(FoldMoments moments, bool intercept, Workspace workspace)
    {
        _intercept = intercept;
        (_moments = new()).Load(moments, workspace);
        Check.That(moments.Columns > 0, nameof(moments), $"There are no predictors.");
        Whole = CrossRoot.FromAnyMoments(_moments.Total, intercept, workspace);
    }

    /// <summary>The rows, with the offset taken from the response; none if there are only moments.</summary>
    public WeightedRows Data { get; }

    /// <summary>The summary of all rows.</summary>
    public CrossRoot Whole { get; }

    public bool HasRows => Data.X.Rows > 0;

    /// <summary>The number of splits.</summary>
    public int Splits => _plan?.Splits ?? _moments?.Splits ?? 0;

    /// <summary>Refuses, before anything is fitted, what <see cref="Run"/> cannot do.</summary>
    public void CheckSuits(Measure measure)
    {
        HeldOutRows.CheckSuits(measure, Family.Gaussian);
        Check.That(HasRows || Splits >= 2, "moments", $"Cross-validation needs at least 2 folds that hold rows, but the moments have {Splits}.");
        Check.That(HasRows || IsSquared(measure), nameof(measure), $"Moments give only the squared error, not {measure}.");
    }

    /// <summary>Fits every training set, in parallel, and scores its test rows.</summary>
    public ValidationCurve Run(int candidates, Measure measure, RootFitter fitter, IProgress<double>? progress, Workspace workspace)
    {
        var scores = new FoldScores();
        scores.Reset(Splits, candidates, measure);
        var job = new SplitJob(this, fitter, scores, progress);
        workspace.Run(Splits, ref job);
        scores.Summarize(_plan?.Repeats ?? 1);
        return new(scores);
    }

    private static bool IsSquared(Measure measure) => measure is Measure.Deviance or Measure.MeanSquaredError;

    private void Score(int split, RootFitter fitter, FoldScores scores, Workspace workspace)
    {
        Moments? moments = _moments is null ? null : new(), test = _moments?.Split(split, Data, moments!, new(), workspace);
        CrossRoot? training = HasRows ? CrossRoot.FromMoments(moments, _intercept, workspace) : CrossRoot.FromAnyMoments(moments!, _intercept, workspace);

        // Moments that were too ill-conditioned to fit would lose the same digits in scoring.
        bool byMoments = training is not null && IsSquared(scores.Measure);
        training ??= CrossRoot.FromRows(Data, _plan!.TrainingRows(split, workspace), _intercept, workspace);
        MatrixSpan slopes = workspace.Matrix(training.Predictors, scores.Candidates);
        slopes.Clear();
        fitter(training, slopes, workspace);
        Span<double> intercepts = workspace.Doubles(scores.Candidates), losses = scores.TotalLosses(split);
        for (int c = 0; c < intercepts.Length; c++) intercepts[c] = training.Intercept(slopes.Column(c));
        if (byMoments)
        {
            scores.Weight(split) = test!.Weight;
            test.SquaredErrors(intercepts, slopes, losses, workspace);
            return;
        }

        ReadOnlySpan<int> rows = _plan!.TestRows(split);
        MatrixSpan predictions = workspace.Matrix(rows.Length, losses.Length);
        for (int c = 0; c < losses.Length; c++) predictions.Column(c).Fill(intercepts[c]);
        BlockedProduct.Add(1, new Operand(Data.X.Transpose()) { ColumnList = rows }, slopes.View, predictions, workspace);
        var heldOut = new HeldOutRows(rows, Data.Y, _weights, workspace);
        scores.Weight(split) = heldOut.Weight;
        for (int c = 0; c < losses.Length; c++)
            losses[c] = heldOut.TotalLoss(scores.Measure, Family.Gaussian, predictions.Slice(0, c, rows.Length, 1), workspace);
    }

    private ref struct SplitJob(RootValidation validation, RootFitter fitter, FoldScores scores, IProgress<double>? progress) : IJob
    {
        private readonly RootValidation _validation = validation;
        private int _done;

        public void Run(int piece, Workspace workspace)
        {
            _validation.Score(piece, fitter, scores, workspace);
            progress?.Report((double)Interlocked.Increment(ref _done) / scores.Splits);
        }
    }
}
