namespace Lariat;

/// <summary>Cubic smoothing splines in one call. To fit repeatedly without allocating, use <see cref="SplineSolver"/>.</summary>
public static class SmoothingSpline
{
    /// <summary>Fits a spline, in time and memory proportional to the rows.</summary>
    /// <param name="x">The predictor, in any order and with any ties; it needs 4 distinct values.</param>
    /// <param name="y">The response.</param>
    /// <param name="options">The smoothness and the knots; by default λ minimises GCV.</param>
    /// <param name="weights">Each row's weight; 1 if left out. A row of weight 0 plays no part.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid; the message gives the place or the allowed range.</exception>
    public static SplineModel Fit(ReadOnlySpan<double> x, ReadOnlySpan<double> y, SplineOptions? options = null, ReadOnlySpan<double> weights = default)
    {
        var solver = new SplineSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return solver.Fit(x, y, weights).ToOwned();
    }

    /// <summary>Fits every training set, choosing its knots and its smoothness again, and scores its test rows by the options' measure.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid, or a fit to some fold refused its rows.</exception>
    public static unsafe ValidationCurve CrossValidate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> y, Folds folds, SplineOptions? options = null, ReadOnlySpan<double> weights = default)
    {
        options ??= new();
        options.Validate();
        var column = MatrixView.FromColumn(x);
        fixed (double* origin = column)
        {
            return SmootherFold.CrossValidate(new(ColumnMatrix.Over(origin, column), y, weights, []), folds, options, options.Measure, training =>
            {
                SplineModel model = Fit(training.X.Doubles!.View.Column(0), training.Y, options.InFold(), training.Weights);
                return (model, model.Summary.Converged);
            });
        }
    }
}
