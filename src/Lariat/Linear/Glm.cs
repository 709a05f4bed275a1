using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Generalised linear models in one call. The data are never written to or copied. To fit repeatedly without allocating, use
/// <see cref="GlmSolver"/>.
/// </summary>
public static class Glm
{
    /// <summary>Fits rows. A column that depends on earlier ones is left out. Check <see cref="LinearFit.Converged"/> on the result.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response, coded as the <see cref="Family"/> describes.</param>
    /// <param name="options">The family, the link and the tolerance; by default Gaussian, which is least squares.</param>
    /// <param name="weights">Each row's weight, which for a proportion is its number of trials; 1 if left out.</param>
    /// <param name="offset">A known part of each row's link, such as the log of an exposure; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid, or the rows are too few to determine the fit.</exception>
    public static unsafe LinearFit Fit(
        MatrixView x, ReadOnlySpan<double> y, GlmOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return Fit(ColumnMatrix.Over(origin, x), y, options, weights, offset);
    }

    /// <inheritdoc cref="Fit(MatrixView, ReadOnlySpan{double}, GlmOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public static LinearFit Fit(
        ColumnMatrix x, ReadOnlySpan<double> y, GlmOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        var solver = new GlmSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return solver.Fit(x, y, weights, offset).ToOwned();
    }

    /// <summary>Fits every training set and scores its test rows. A θ that is estimated is estimated in each, but all are scored at that of all rows.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid, or a fold has too few training rows.</exception>
    public static unsafe ValidationCurve CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, GlmOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return CrossValidate(ColumnMatrix.Over(origin, x), y, folds, options, weights, offset);
    }

    /// <inheritdoc cref="CrossValidate(MatrixView, ReadOnlySpan{double}, Folds, GlmOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public static ValidationCurve CrossValidate(
        ColumnMatrix x, ReadOnlySpan<double> y, Folds folds, GlmOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        options ??= new();
        options.Validate();
        if (options.Likelihood(mayEstimateTheta: true).IsQuadratic) return LeastSquares.CrossValidate(x, y, folds, options.AsLeastSquares(), weights, offset);
        var data = new Observations(x, y, weights, offset);
        return MaskedFit.CrossValidate(data, folds, Scoring(data, options), training =>
        {
            var solver = new GlmSolver(options.InFold());
            using Workspace.Loan loan = solver.Lend();
            LinearFitView fit = solver.Fit(training.X, training.Y, training.Weights, training.Offset);
            return ([new(fit.Intercept, fit.Coefficients)], fit.Converged);
        });
    }

    /// <summary>How to score held-out rows; it takes a fit to all of them if θ is to be estimated.</summary>
    internal static ValidationOptions Scoring(Observations data, GlmOptions options) =>
        ValidationOptions.Like(WithTheta(data, options)) with { Measure = options.Measure };

    /// <summary>The options with any θ that they leave open fixed at its estimate from these data.</summary>
    internal static GlmOptions WithTheta(Observations data, GlmOptions options) => !options.Likelihood(mayEstimateTheta: true).EstimatesTheta ? options
        : options with { Theta = Fit(data.X, data.Y, options with { Progress = null }, data.Weights, data.Offset).Theta };
}
