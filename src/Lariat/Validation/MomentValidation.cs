namespace Lariat;

/// <summary>Fits least-squares candidates to a training set's moments. Several threads call it at once.</summary>
internal interface IMomentFit
{
    /// <summary>Returns whether the fit converged, and whether moments were accurate enough for it, as they then are for its scores.</summary>
    (bool Converged, bool MomentsSuffice) Fit(in TrainingSet training, in LinearCandidates candidates, Workspace workspace);
}

/// <summary>A split's training moments (none for wide data), and the way back to its rows, if those are still there.</summary>
internal readonly ref struct TrainingSet(int split, Moments? moments, WeightedRows data, FoldPlan? plan)
{
    public int Split { get; } = split;

    public Moments? Moments { get; } = moments;

    public WeightedRows Data { get; } = data;

    public ReadOnlySpan<int> Rows(Workspace workspace) => plan!.TrainingRows(Split, workspace);
}

/// <summary>Models that predict level + (x − centres)ᵀslopes, with a level and a column of slopes each. All are zero until a fit writes them.</summary>
internal readonly ref struct LinearCandidates(Span<double> levels, Span<double> centres, MatrixSpan slopes)
{
    public Span<double> Levels { get; } = levels;

    public Span<double> Centres { get; } = centres;

    public MatrixSpan Slopes { get; } = slopes;
}

/// <summary>
/// Cross-validation of least-squares models for about the cost of one fit: the rows are read once, each training set is a difference
/// of moments, and a held-out squared error is a quadratic form. <see cref="RefitValidation"/> is the other way.
/// </summary>
/// <param name="data">The rows, with any offset taken off; empty if there are only moments.</param>
/// <param name="weights">Their weights.</param>
/// <param name="plan">Their folds; null if there are only moments.</param>
/// <param name="moments">Loaded under the same plan; null for wide data.</param>
internal readonly ref struct MomentValidation(WeightedRows data, ReadOnlySpan<double> weights, FoldPlan? plan, SplitMoments? moments)
{
    private const int RowsPerBlock = 1024;

    private readonly WeightedRows _data = data;
    private readonly ReadOnlySpan<double> _weights = weights;

    /// <summary>
    /// One response after another, of which the data hold the last as their response and the others as their last predictors. A candidate has a level and
    /// slopes for each in turn.
    /// </summary>
    public ReadOnlySpan<double> Responses { get; init; } = data.Y;

    public int Splits => plan?.Splits ?? moments?.Splits ?? 0;

    /// <summary>Refuses, before anything is fitted, what moments cannot give.</summary>
    public void CheckSuits(Measure measure)
    {
        HeldOutRows.CheckSuits(measure, Likelihood.Gaussian);
        Check.That(!_data.IsEmpty || Splits >= 2, nameof(moments), $"Cross-validation needs rows in at least 2 folds, but the moments have {Splits}.");
        Check.That(!_data.IsEmpty || IsSquared(measure), nameof(moments), $"Moments give only the squared error of held-out rows, not {measure}.");
    }

    /// <summary>Fills in and summarises scores that have been reset, with the splits run in parallel.</summary>
    public void Run<TFit>(TFit fit, FoldScores scores, IProgress<double>? progress, Workspace workspace) where TFit : IMomentFit
    {
        var job = new SplitJob<TFit>(this, fit, scores, progress);
        workspace.Run(Splits, ref job);
        scores.Summarize(plan?.Repeats ?? 1);
    }

    public ValidationCurve Run<TFit>(TFit fit, int candidates, Measure measure, IProgress<double>? progress, Workspace workspace) where TFit : IMomentFit
    {
        var scores = new FoldScores();
        scores.Reset(Splits, candidates, measure);
        Run(fit, scores, progress, workspace);
        return new(scores);
    }

    private static bool IsSquared(Measure measure) => measure is Measure.Deviance or Measure.MeanSquaredError;

    private void Score<TFit>(int split, TFit fit, FoldScores scores, Workspace workspace) where TFit : IMomentFit
    {
        Moments? training = moments?.Spares.Borrow(), scratch = moments?.Spares.Borrow();
        Moments? test = moments?.Split(split, _data, training!, scratch!, workspace);
        int responses = _data.IsEmpty ? 1 : Responses.Length / _data.Y.Length, columns = (training?.Predictors ?? _data.X.Columns) - (responses - 1);
        int models = scores.Candidates * responses, mostModels = scores.MostCandidates * responses;
        MatrixSpan slopes = workspace.Matrix(columns, mostModels).Slice(0, 0, columns, models);
        slopes.Clear();
        var candidates = new LinearCandidates(workspace.Zeros(mostModels)[..models], workspace.Zeros(columns), slopes);
        (bool converged, bool momentsSuffice) = fit.Fit(new(split, training, _data, plan), candidates, workspace);
        scores.Note(converged);
        if (_data.IsEmpty || (momentsSuffice && IsSquared(scores.Measure)))
        {
            for (int c = 0; c < slopes.Columns; c++) candidates.Levels[c] -= Vectors.Dot(candidates.Centres, slopes.Column(c));
            scores.Weight(split) = test!.Weight;
            Span<double> errors = workspace.Doubles(mostModels)[..models];
            test.SquaredErrors(candidates.Levels, slopes, errors, workspace);
            for (int m = 0; m < models; m++) scores.TotalLosses(split)[m / responses] += errors[m];
        }
        else
        {
            ScoreRows(split, candidates, scores, workspace);
        }

        moments?.Spares.Return(scratch!);
        moments?.Spares.Return(training!);
    }

    private void ScoreRows(int split, in LinearCandidates candidates, FoldScores scores, Workspace workspace)
    {
        ReadOnlySpan<int> test = plan!.TestRows(split);
        int responses = candidates.Slopes.Columns / scores.Candidates;
        var all = ChosenColumns.All(candidates.Slopes.Rows, candidates.Centres, workspace);
        for (int top = 0; top < test.Length; top += RowsPerBlock)
        {
            using Workspace.Frame frame = workspace.Enter();
            ReadOnlySpan<int> rows = test.Slice(top, Math.Min(RowsPerBlock, test.Length - top));
            MatrixSpan links = workspace.Matrix(rows.Length, scores.MostCandidates * responses).Slice(0, 0, rows.Length, candidates.Slopes.Columns);
            for (int c = 0; c < links.Columns; c++) links.Column(c).Fill(candidates.Levels[c]);
            BatchProducts.Add(new(_data.X, all) { RowList = rows }, candidates.Slopes, links, workspace);
            var heldOut = new HeldOutRows(rows, _data.Y.Length, Responses, _weights, workspace);
            scores.Weight(split) += heldOut.Weight;
            for (int c = 0; c < scores.Candidates; c++)
                scores.TotalLosses(split)[c] += heldOut.TotalLoss(scores.Measure, Likelihood.Gaussian, links.Slice(0, c * responses, rows.Length, responses), workspace);
        }
    }

    private ref struct SplitJob<TFit>(MomentValidation validation, TFit fit, FoldScores scores, IProgress<double>? progress) : IJob where TFit : IMomentFit
    {
        private readonly MomentValidation _validation = validation;
        private int _done;

        public void Run(int piece, Workspace workspace)
        {
            _validation.Score(piece, fit, scores, workspace);
            progress?.Report((double)Interlocked.Increment(ref _done) / scores.Splits);
        }
    }
}
