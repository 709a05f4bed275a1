namespace Lariat;

/// <summary>
/// Logistic and Poisson regression in one call. The data are never written to or copied. To fit repeatedly without allocating, use
/// <see cref="GlmSolver"/>.
/// </summary>
public static class Glm
{
    /// <summary>Fits rows. A column that depends on earlier ones is left out. Check <see cref="LinearFit.Converged"/> on the result.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response, coded as the <see cref="Family"/> describes.</param>
    /// <param name="options">The family and the tolerance; by default Gaussian, which is least squares.</param>
    /// <param name="weights">Each row's weight, which for a proportion is its number of trials; 1 if left out.</param>
    /// <param name="offset">A known part of each row's link, such as the log of an exposure; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid, or there are fewer rows than columns.</exception>
    public static LinearFit Fit(
        MatrixView x, ReadOnlySpan<double> y, GlmOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        var solver = new GlmSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return solver.Fit(x, y, weights, offset).ToOwned();
    }

    /// <summary>Fits every training set and scores its test rows.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid, or a fold has too few training rows.</exception>
    public static ValidationCurve CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, GlmOptions? options = null,
            ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        options ??= new();
        options.Validate();
        if (options.Family == Family.Gaussian) return LeastSquares.CrossValidate(x, y, folds, options.AsLeastSquares(), weights, offset);
        ValidationOptions scoring = ValidationOptions.Like(options) with { Family = options.Family, Measure = options.Measure };
        return MaskedValidation.Run(x, y, weights, offset, folds, scoring, (rows, response, mask, offsets) =>
        {
            LinearFitView fit = new GlmSolver(options.InFold()).Fit(rows, response, mask, offsets);
            return ([new(fit.Intercept, fit.Coefficients)], fit.Converged);
        });
    }
}
