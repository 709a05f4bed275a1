namespace Lariat;

/// <summary>The held-out loss of models that are fitted by iteration.</summary>
/// <param name="Curve">The loss.</param>
/// <param name="Converged">Whether the fit to every training set converged.</param>
public sealed record GlmValidation(ValidationCurve Curve, bool Converged);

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
        MatrixView x, ReadOnlySpan<double> y, GlmOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default) =>
        new GlmSolver(options).Fit(x, y, weights, offset).ToOwned();

    /// <summary>Fits every training set and scores its test rows.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid, or a fold has too few training rows.</exception>
    public static unsafe GlmValidation CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, GlmOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        options ??= new();
        options.Validate();
        if (options.Family == Family.Gaussian) return new(LeastSquares.CrossValidate(x, y, folds, options.AsLeastSquares(), weights, offset), true);
        Check.Observations(x.Rows, y, weights, offset);
        (double[] response, double[] given, double[] offsets, bool converged) = (y.ToArray(), weights.ToArray(), offset.ToArray(), true);
        GlmOptions inFold = options with { Threads = 1, Progress = null };
        fixed (double* origin = &x.At(0, 0))
        {
            var pinned = new PinnedMatrix(origin, x);
            ValidationCurve curve = CrossValidation.Run(y, folds, (training, test, links) =>
            {
                // Weights of zero hide the other rows, so that x is not copied.
                double[] mask = new double[response.Length];
                foreach (int row in training) mask[row] = given.Length == 0 ? 1 : given[row];
                LinearFitView fit = new GlmSolver(inFold).Fit(pinned.View, response, mask, offsets);
                if (!fit.Converged) converged = false;
                using var rows = new RowReader(pinned.View);
                for (int i = 0; i < test.Length; i++)
                    links[i, 0] = fit.Intercept + Vectors.Dot(fit.Coefficients, rows[test[i]]) + (offsets.Length == 0 ? 0 : offsets[test[i]]);
            }, ValidationOptions.Like(options) with { Family = options.Family, Measure = options.Measure }, weights);
            return new(curve, converged);
        }
    }
}
