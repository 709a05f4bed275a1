using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Ordinary and weighted least squares in one call. The data are never written to or copied. To fit repeatedly without allocating,
/// use <see cref="LeastSquaresSolver"/>.
/// </summary>
public static class LeastSquares
{
    /// <summary>Fits rows. A column that depends on earlier ones is left out.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response.</param>
    /// <param name="options">By default, with an intercept.</param>
    /// <param name="weights">Each row's weight, inversely proportional to its variance; 1 if left out.</param>
    /// <param name="offset">A known part of each row's mean; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid, or the rows are too few to determine the fit.</exception>
    public static unsafe LinearFit Fit(
        MatrixView x, ReadOnlySpan<double> y, LeastSquaresOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return Fit(ColumnMatrix.Over(origin, x), y, options, weights, offset);
    }

    /// <inheritdoc cref="Fit(MatrixView, ReadOnlySpan{double}, LeastSquaresOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public static LinearFit Fit(
        ColumnMatrix x, ReadOnlySpan<double> y, LeastSquaresOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        var solver = new LeastSquaresSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return solver.Fit(x, y, weights, offset).ToOwned();
    }

    /// <summary>Fits all the rows that the moments summarise. A column that depends exactly on earlier ones is left out.</summary>
    /// <exception cref="ArgumentException">There are too few rows, or the moments are too ill-conditioned to give about six digits.</exception>
    public static LinearFit Fit(FoldMoments moments, LeastSquaresOptions? options = null)
    {
        var solver = new LeastSquaresSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return solver.Fit(moments).ToOwned();
    }

    /// <summary>Scores least squares on held-out rows, for about the cost of one fit.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid, or a fold has too few training rows.</exception>
    public static unsafe ValidationCurve CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, LeastSquaresOptions? options = null,
        ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return CrossValidate(ColumnMatrix.Over(origin, x), y, folds, options, weights, offset);
    }

    /// <inheritdoc cref="CrossValidate(MatrixView, ReadOnlySpan{double}, Folds, LeastSquaresOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public static ValidationCurve CrossValidate(
        ColumnMatrix x, ReadOnlySpan<double> y, Folds folds, LeastSquaresOptions? options = null,
        ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default) =>
        LeastSquaresFolds.OfRows(new(x, y, weights, offset), folds, Checked(options));

    /// <summary>Scores least squares by squared error over the folds of the moments.</summary>
    /// <exception cref="ArgumentException">Fewer than two folds hold rows, or a training set is too small or too ill-conditioned.</exception>
    public static ValidationCurve CrossValidate(FoldMoments moments, LeastSquaresOptions? options = null) =>
        LeastSquaresFolds.OfMoments(moments, Checked(options));

    /// <summary>
    /// Unweighted regression by successive orthogonalisation, which shows what each coefficient measures. It keeps two matrices the size of
    /// x.
    /// </summary>
    /// <exception cref="ArgumentException">The data or the options are not valid.</exception>
    public static Orthogonalization Orthogonalize(MatrixView x, ReadOnlySpan<double> y, LeastSquaresOptions? options = null) => new(x, y, Checked(options));

    private static LeastSquaresOptions Checked(LeastSquaresOptions? options)
    {
        options?.Validate();
        return options ?? new();
    }
}
