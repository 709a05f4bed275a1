namespace Lariat;

/// <summary>Stepwise selection of whole terms for linear and generalised linear models, keeping their hierarchy. The data are never written to.</summary>
public static class Stepwise
{
    /// <summary>Runs the search, and fits the model that it ends at.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response, coded as the <see cref="Family"/> describes.</param>
    /// <param name="options">The terms and the rules; by default single columns of a least-squares model, in both directions, by AIC.</param>
    /// <param name="weights">Each row's weight; 1 if left out.</param>
    /// <param name="offset">A known part of each row's link; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid, or a backward search has too few rows for every term.</exception>
    public static StepwisePath Fit(
        MatrixView x, ReadOnlySpan<double> y, StepwiseOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        options ??= new();
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        StepwiseSearch search = Search(x, y, options, weights, offset, workspace);
        return new(search, options.Direction, GlmTerms.Fit(x, [.. search.Columns], y, weights, offset, options.ForGlm, workspace));
    }

    /// <summary>Searches every training set afresh, and scores the model that it ends at on the test rows.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid, or a fold has too few training rows.</exception>
    public static ValidationCurve CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, StepwiseOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        ArgumentNullException.ThrowIfNull(folds);
        options ??= new();
        ColumnGroup[] terms = options.Validate(x.Columns);
        if (options.Family != Family.Gaussian) return Refitting(x, y, folds, options, weights, offset);
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        var data = new RootValidation(x, y, weights, offset, folds, options.Intercept, workspace);
        data.CheckSuits(options.Measure);
        return data.Run(1, options.Measure, (training, slopes, own) =>
        {
            CheckRows(options, training.Predictors, training.Rows);
            var models = new LeastSquaresTerms(training, terms, logWeights: 0, own);
            models.Slopes([.. new StepwiseSearch(models, terms, options, null).Columns], slopes.Column(0));
        }, options.Progress, workspace);
    }

    private static unsafe StepwiseSearch Search(
        MatrixView x, ReadOnlySpan<double> y, StepwiseOptions options, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset, Workspace workspace)
    {
        ColumnGroup[] terms = options.Validate(x.Columns);
        Check.Observations(x.Rows, y, weights, offset);
        Check.That(x.Columns > 0, nameof(x), $"There are no predictors.");
        CheckRows(options, x.Columns, LinearEstimate.CountRows(x.Rows, weights));
        if (options.Family == Family.Gaussian)
        {
            CrossRoot data = new RootValidation(x, y, weights, offset, null, options.Intercept, workspace).Whole;
            return new(new LeastSquaresTerms(data, terms, GaussianCriteria.LogWeights(weights), workspace), terms, options, options.Progress);
        }

        Check.Finite(x);
        fixed (double* origin = &x.At(0, 0))
            return new(new GlmTerms(new(origin, x), y.ToArray(), weights.ToArray(), offset.ToArray(), terms, options.ForGlm, workspace), terms, options,
                options.Progress);
    }

    private static void CheckRows(StepwiseOptions options, int columns, long rows) =>
        Check.That(options.Direction != StepDirection.Backward || columns + (options.Intercept ? 1 : 0) < rows, nameof(options),
            $"A backward search starts from all {columns} columns, which leave no residual in {rows} rows; search forward or in both directions.");

    private static ValidationCurve Refitting(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, StepwiseOptions options, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset)
    {
        ValidationOptions scoring = ValidationOptions.Like(options) with { Family = options.Family, Measure = options.Measure };
        return MaskedValidation.Run(x, y, weights, offset, folds, scoring, (rows, response, mask, offsets) =>
        {
            StepwisePath path = Fit(rows, response, options.InFold(), mask, offsets);
            return ([path.OverAll(rows.Columns)], path.Converged);
        });
    }
}
