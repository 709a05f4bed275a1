using System.Runtime.CompilerServices;

namespace Lariat;

// Several Gaussian responses, whose losses add and whose coefficients share one norm for each column.
public static partial class ElasticNet
{
    /// <summary>Fits a path to several responses, one a column of y, which are not scaled. The options' family may be left out.</summary>
    /// <exception cref="ArgumentException">The data or the options are not valid; the message names the place.</exception>
    [OverloadResolutionPriority(-3)]
    public static unsafe ElasticNetPath FitPath(
        MatrixView x, MatrixView y, ElasticNetOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return FitPath(ColumnMatrix.Over(origin, x), y, options, weights, offset);
    }

    /// <inheritdoc cref="FitPath(MatrixView, MatrixView, ElasticNetOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-4)]
    public static ElasticNetPath FitPath(
        ColumnMatrix x, MatrixView y, ElasticNetOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        ElasticNetSolver solver = SolverFor(Family.MultiGaussian, options);
        using Workspace.Loan loan = solver.Lend();
        return solver.FitPath(x, y, weights, offset).ToOwned();
    }

    /// <summary>Cross-validates a path of several responses, one a column of y. The options' family may be left out.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid; the message names the place.</exception>
    [OverloadResolutionPriority(-3)]
    public static unsafe CrossValidatedPath CrossValidate(
        MatrixView x, MatrixView y, Folds folds, ElasticNetOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return CrossValidate(ColumnMatrix.Over(origin, x), y, folds, options, weights, offset);
    }

    /// <inheritdoc cref="CrossValidate(MatrixView, MatrixView, Folds, ElasticNetOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-4)]
    public static CrossValidatedPath CrossValidate(
        ColumnMatrix x, MatrixView y, Folds folds, ElasticNetOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        ElasticNetSolver solver = SolverFor(Family.MultiGaussian, options);
        using Workspace.Loan loan = solver.Lend();
        return solver.CrossValidate(x, y, folds, weights, offset).ToOwned();
    }
}
