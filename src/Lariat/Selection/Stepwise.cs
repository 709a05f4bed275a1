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
    public static unsafe StepwisePath Fit(
        MatrixView x, ReadOnlySpan<double> y, StepwiseOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return Fit(new(ColumnMatrix.Over(origin, x), y, weights, offset), options ?? new());
    }

    /// <summary>Searches every training set afresh, and scores the model that it ends at on the test rows.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid, or a fold has too few training rows.</exception>
    public static unsafe ValidationCurve CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, StepwiseOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return CrossValidate(new(ColumnMatrix.Over(origin, x), y, weights, offset), folds, options ?? new());
    }

    internal static StepwisePath Fit(Observations data, StepwiseOptions options)
    {
        ColumnGroup[] terms = options.Validate(data.X.Columns);
        data.Validate();
        Check.That(data.X.Columns > 0, "x", $"There are no predictors.");
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        var search = new StepwiseSearch(Models(data, terms, options, workspace), terms, options, options.Progress);
        return new(search, options, terms, GlmTerms.Fit(data, [.. search.Columns], options.ForGlm, workspace));
    }

    internal static ValidationCurve CrossValidate(Observations rows, Folds folds, StepwiseOptions options)
    {
        ArgumentNullException.ThrowIfNull(folds);
        ColumnGroup[] terms = options.Validate(rows.X.Columns);
        if (!options.Likelihood(mayEstimateTheta: true).IsQuadratic)
        {
            return MaskedFit.CrossValidate(rows, folds, Glm.Scoring(rows, options.ForGlm) with { Progress = options.Progress }, training =>
            {
                StepwisePath path = Fit(training, options.InFold());
                return ([path.ToModel()], path.Converged);
            });
        }

        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        var data = new RootData(rows, folds, options.Intercept, workspace);
        data.Validation.CheckSuits(options.Measure);
        return data.CrossValidate(1, options.Measure, (training, slopes, own) =>
        {
            var models = new LeastSquaresTerms(training, terms, logWeights: 0, own);
            models.Slopes([.. new StepwiseSearch(models, terms, options, null).Columns], slopes.Column(0));
        }, options.Progress, workspace);
    }

    private static ITermModels Models(Observations data, ColumnGroup[] terms, StepwiseOptions options, Workspace workspace)
    {
        if (options.Likelihood(mayEstimateTheta: true).IsQuadratic)
            return new LeastSquaresTerms(new RootData(data, null, options.Intercept, workspace).Whole, terms,
                GaussianCriteria.LogWeights(data.Weights), workspace);
        data.X.CheckFinite();
        return new GlmTerms(data, terms, options.ForGlm, workspace);
    }
}
