using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Lasso, ridge and elastic-net paths in one call; <see cref="ElasticNetOptions"/> gives the objective. The data are never written
/// to. To fit repeatedly without allocating, use <see cref="ElasticNetSolver"/>.
/// </summary>
public static partial class ElasticNet
{
    /// <summary>Fits a path.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response, coded as the <see cref="Family"/> describes.</param>
    /// <param name="options">The objective and the grid; by default a Gaussian lasso on 100 values of λ.</param>
    /// <param name="weights">Each row's weight; 1 if left out.</param>
    /// <param name="offset">A known part of each row's link; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid; the message names the place.</exception>
    public static ElasticNetPath FitPath(
        MatrixView x, ReadOnlySpan<double> y, ElasticNetOptions? options = null, ReadOnlySpan<double> weights = default,
            ReadOnlySpan<double> offset = default)
    {
        var solver = new ElasticNetSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return solver.FitPath(x, y, weights, offset).ToOwned();
    }

    /// <summary>Fits a path to sparse predictors, which are centred and scaled implicitly and never made dense.</summary>
    /// <inheritdoc cref="FitPath(MatrixView, ReadOnlySpan{double}, ElasticNetOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public static ElasticNetPath FitPath(
        SparseMatrix x, ReadOnlySpan<double> y, ElasticNetOptions? options = null, ReadOnlySpan<double> weights = default,
            ReadOnlySpan<double> offset = default)
    {
        var solver = new ElasticNetSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return solver.FitPath(x, y, weights, offset).ToOwned();
    }

    /// <summary>Fits a path to blocks of columns, each of which is read as it is stored.</summary>
    /// <inheritdoc cref="FitPath(MatrixView, ReadOnlySpan{double}, ElasticNetOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public static ElasticNetPath FitPath(
        ColumnMatrix x, ReadOnlySpan<double> y, ElasticNetOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        var solver = new ElasticNetSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return solver.FitPath(x, y, weights, offset).ToOwned();
    }

    /// <summary>Fits a Gaussian path to all the rows that the moments summarise.</summary>
    /// <exception cref="ArgumentException">The moments hold no rows, or the options are not valid for them.</exception>
    public static ElasticNetPath FitPath(FoldMoments moments, ElasticNetOptions? options = null)
    {
        var solver = new ElasticNetSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return solver.FitPath(moments).ToOwned();
    }

    /// <summary>Fits a path, then fits every training set on the same grid and scores its test rows.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response, coded as the <see cref="Family"/> describes.</param>
    /// <param name="folds">How to split the rows.</param>
    /// <param name="options">The objective, the grid and the measure; by default a Gaussian lasso scored by squared error.</param>
    /// <param name="weights">Each row's weight; 1 if left out.</param>
    /// <param name="offset">A known part of each row's link; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid; the message names the place.</exception>
    public static CrossValidatedPath CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, ElasticNetOptions? options = null,
            ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        var solver = new ElasticNetSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return solver.CrossValidate(x, y, folds, weights, offset).ToOwned();
    }

    /// <summary>Cross-validates a path on sparse predictors.</summary>
    /// <inheritdoc cref="CrossValidate(MatrixView, ReadOnlySpan{double}, Folds, ElasticNetOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public static CrossValidatedPath CrossValidate(
        SparseMatrix x, ReadOnlySpan<double> y, Folds folds, ElasticNetOptions? options = null,
            ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        var solver = new ElasticNetSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return solver.CrossValidate(x, y, folds, weights, offset).ToOwned();
    }

    /// <summary>Cross-validates a path on blocks of columns.</summary>
    /// <inheritdoc cref="CrossValidate(MatrixView, ReadOnlySpan{double}, Folds, ElasticNetOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public static CrossValidatedPath CrossValidate(
        ColumnMatrix x, ReadOnlySpan<double> y, Folds folds, ElasticNetOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        var solver = new ElasticNetSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return solver.CrossValidate(x, y, folds, weights, offset).ToOwned();
    }

    /// <summary>Cross-validates a Gaussian path by squared error over the folds of the moments.</summary>
    /// <exception cref="ArgumentException">Fewer than two folds hold rows, or the options are not valid for moments.</exception>
    public static CrossValidatedPath CrossValidate(FoldMoments moments, ElasticNetOptions? options = null)
    {
        var solver = new ElasticNetSolver(options);
        using Workspace.Loan loan = solver.Lend();
        return solver.CrossValidate(moments).ToOwned();
    }
}
