namespace Lariat;

/// <summary>Fits linear candidates to a training set, whose root it may overwrite. Each candidate's slopes are a column, zero on entry.</summary>
internal delegate void RootFitter(CrossRoot training, MatrixSpan slopes, Workspace workspace);

/// <summary>The data of models that are fitted to a <see cref="CrossRoot"/>, from rows or from moments.</summary>
internal readonly ref struct RootData
{
    private readonly bool _intercept;

    /// <summary>Summarises rows; without folds only <see cref="Whole"/> can be used.</summary>
    public RootData(Observations data, Folds? folds, bool intercept, Workspace workspace)
    {
        data.Validate();
        Check.That(data.X.Columns > 0, "x", $"There are no predictors.");
        Check.Squares(Math.Min(data.X.Rows, data.X.Columns), copies: 5);
        Data = WeightedRows.From(data, workspace);
        FoldPlan? plan = folds is null ? null : new();
        SplitMoments? moments = data.X.Rows > data.X.Columns ? new() : null;
        plan?.Arrange(folds!, data.Y, Likelihood.Gaussian, workspace);
        moments?.Load(Data, plan, workspace);
        _intercept = intercept;
        Validation = new(Data, data.Weights, plan, moments);
        Whole = CrossRoot.FromMoments(moments?.Total, intercept, workspace) ?? CrossRoot.FromRows(Data, [], intercept, workspace);
    }

    public RootData(FoldMoments folds, bool intercept, Workspace workspace)
    {
        var moments = new SplitMoments();
        moments.Load(folds, workspace);
        Check.That(folds.Columns > 0, nameof(moments), $"There are no predictors.");
        _intercept = intercept;
        Validation = new(default, [], null, moments);
        Whole = CrossRoot.FromAnyMoments(moments.Total, intercept, workspace);
    }

    /// <summary>The rows, with the offset taken from the response; empty if there are only moments.</summary>
    public WeightedRows Data { get; }

    /// <summary>The summary of all rows.</summary>
    public CrossRoot Whole { get; }

    public MomentValidation Validation { get; }

    /// <summary>For a method that has no response.</summary>
    public static CrossRoot OfPredictors(ColumnMatrix x, ReadOnlySpan<double> weights, bool intercept, Workspace workspace) =>
        new RootData(new(x, workspace.Zeros(x.Rows), weights, []), null, intercept, workspace).Whole;

    public ValidationCurve CrossValidate(int candidates, Measure measure, RootFitter fitter, IProgress<double>? progress, Workspace workspace) =>
        Validation.Run(new RootFit(fitter, _intercept), candidates, measure, progress, workspace);

    private readonly struct RootFit(RootFitter fitter, bool intercept) : IMomentFit
    {
        public (bool Converged, bool MomentsSuffice) Fit(in TrainingSet training, in LinearCandidates candidates, Workspace workspace)
        {
            CrossRoot? fromMoments = training.Data.IsEmpty
                ? CrossRoot.FromAnyMoments(training.Moments!, intercept, workspace)
                : CrossRoot.FromMoments(training.Moments, intercept, workspace);
            CrossRoot root = fromMoments ?? CrossRoot.FromRows(training.Data, training.Rows(workspace), intercept, workspace);
            fitter(root, candidates.Slopes, workspace);
            for (int c = 0; c < candidates.Levels.Length; c++) candidates.Levels[c] = root.Intercept(candidates.Slopes.Column(c));
            return (true, fromMoments is not null);
        }
    }
}
