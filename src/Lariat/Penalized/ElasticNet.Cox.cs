using System.Runtime.CompilerServices;

namespace Lariat;

// Cox models, whose loss is minus the log partial likelihood over the sum of the weights.
public static partial class ElasticNet
{
    /// <summary>Fits the path of a Cox model. The options' family may be left out.</summary>
    /// <exception cref="ArgumentException">The data or the options are not valid, or there are no events; the message names the place.</exception>
    [OverloadResolutionPriority(-1)]
    public static unsafe ElasticNetPath FitPath(
        MatrixView x, SurvivalTimes y, ElasticNetOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return FitPath(ColumnMatrix.Over(origin, x), y, options, weights, offset);
    }

    /// <inheritdoc cref="FitPath(MatrixView, SurvivalTimes, ElasticNetOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-2)]
    public static ElasticNetPath FitPath(
        ColumnMatrix x, SurvivalTimes y, ElasticNetOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        ElasticNetSolver solver = SolverFor(Family.Cox, options);
        using Workspace.Loan loan = solver.Lend();
        return solver.FitPath(x, y, weights, offset).ToOwned();
    }

    /// <summary>Cross-validates the path of a Cox model. Random folds spread the events evenly, and the options' family may be left out.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid, or a training set has no events.</exception>
    [OverloadResolutionPriority(-1)]
    public static unsafe CrossValidatedPath CrossValidate(
        MatrixView x, SurvivalTimes y, Folds folds, ElasticNetOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return CrossValidate(ColumnMatrix.Over(origin, x), y, folds, options, weights, offset);
    }

    /// <inheritdoc cref="CrossValidate(MatrixView, SurvivalTimes, Folds, ElasticNetOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-2)]
    public static CrossValidatedPath CrossValidate(
        ColumnMatrix x, SurvivalTimes y, Folds folds, ElasticNetOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        ElasticNetSolver solver = SolverFor(Family.Cox, options);
        using Workspace.Loan loan = solver.Lend();
        return solver.CrossValidate(x, y, folds, weights, offset).ToOwned();
    }

    /// <summary>For a response that shows its family, which the options may then leave at the default.</summary>
    private static ElasticNetSolver SolverFor(Family family, ElasticNetOptions? options) =>
        new(options is null or { Family: Family.Gaussian } ? (options ?? new()) with { Family = family } : options);
}
