using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// <see cref="ElasticNet"/> for a hot loop. Its buffers grow to the largest problem it has met and are then reused, so that on one
/// thread a refit allocates nothing. Nothing else carries over between fits, but for those of a window. A call made while another is running throws
/// <see cref="InvalidOperationException"/>.
/// </summary>
public sealed class ElasticNetSolver
{
    private readonly PathData _data;
    private readonly PathSearch _search;
    private readonly SolverGate _gate;
    private readonly ColumnMatrix _given = new();
    private readonly Workspace _workspace;

    /// <summary>A solver for the given options, which are checked and copied.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public ElasticNetSolver(ElasticNetOptions? options = null)
    {
        _data = new(new PathSettings(options ?? new()));
        _search = new(_data);
        _workspace = _data.Options.NewWorkspace();
        _gate = new(_workspace);
    }

    /// <summary>The options that it was made with.</summary>
    public ElasticNetOptions Options => _data.Options;

    /// <inheritdoc cref="Workspace.Lend"/>
    internal Workspace.Loan Lend() => _workspace.Lend();

    /// <summary>
    /// Gives the next call, and only that, a single λ in place of the options' grid, or its own cancellation. A solver that was cancelled can be
    /// called again.
    /// </summary>
    /// <returns>This solver.</returns>
    /// <exception cref="ArgumentException">λ is negative or not finite.</exception>
    public ElasticNetSolver ForNextCall(double? lambda = null, CancellationToken? cancellation = null)
    {
        _gate.SetNext(lambda, cancellation);
        return this;
    }

    /// <summary>Fits a path.</summary>
    /// <exception cref="ArgumentException">The data are not valid, or do not match the options; the message names the place.</exception>
    public unsafe PathView FitPath(MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = Enter();
        fixed (double* origin = x) return FitPath(new(_given.Pin(origin, x), y, weights, offset), visit.Ticket);
    }

    /// <summary>Fits a path to blocks of columns.</summary>
    /// <exception cref="ArgumentException">The data are not valid, or do not match the options; the message names the place.</exception>
    [OverloadResolutionPriority(-1)]
    public PathView FitPath(ColumnMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = Enter();
        return FitPath(new(x, y, weights, offset), visit.Ticket);
    }

    /// <summary>Fits a path to sparse predictors.</summary>
    /// <exception cref="ArgumentException">The data are not valid, or do not match the options; the message names the place.</exception>
    public PathView FitPath(SparseMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = Enter();
        return FitPath(new(_given.Load(x), y, weights, offset), visit.Ticket);
    }

    /// <summary>Fits the path of a Cox model, which must be the options' family.</summary>
    /// <exception cref="ArgumentException">The data are not valid, or do not match the options; the message names the place.</exception>
    [OverloadResolutionPriority(-1)]
    public unsafe PathView FitPath(MatrixView x, SurvivalTimes y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = Enter();
        fixed (double* origin = x) return FitPath(Observations.Of(_given.Pin(origin, x), y, weights, offset), visit.Ticket);
    }

    /// <inheritdoc cref="FitPath(MatrixView, SurvivalTimes, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-2)]
    public PathView FitPath(ColumnMatrix x, SurvivalTimes y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = Enter();
        return FitPath(Observations.Of(x, y, weights, offset), visit.Ticket);
    }

    /// <summary>Fits a path to several responses, one a column of y. The options' family must be <see cref="Family.MultiGaussian"/>.</summary>
    /// <exception cref="ArgumentException">The data are not valid, or do not match the options; the message names the place.</exception>
    [OverloadResolutionPriority(-3)]
    public unsafe PathView FitPath(MatrixView x, MatrixView y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = Enter();
        using Workspace.Frame frame = _workspace.Enter();
        fixed (double* origin = x) return FitPath(Observations.Of(_given.Pin(origin, x), y, weights, offset, _workspace), visit.Ticket);
    }

    /// <inheritdoc cref="FitPath(MatrixView, MatrixView, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-4)]
    public PathView FitPath(ColumnMatrix x, MatrixView y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = Enter();
        using Workspace.Frame frame = _workspace.Enter();
        return FitPath(Observations.Of(x, y, weights, offset, _workspace), visit.Ticket);
    }

    /// <inheritdoc cref="ElasticNet.FitPath(FoldMoments, ElasticNetOptions?)"/>
    public PathView FitPath(FoldMoments moments)
    {
        using SolverGate.Visit visit = Enter();
        _data.Load(moments, _workspace);
        return _search.FitPath(visit.Ticket, _workspace);
    }

    /// <summary>
    /// Fits a Gaussian path to the rows of a window, in a time that does not depend on its length. If the last call was for the same window, the
    /// first of a given grid starts from that call's solution; the result is then the same to within the tolerance, though not to the bit.
    /// </summary>
    /// <exception cref="ArgumentException">The window is empty, its response is constant, or the options are not valid for moments.</exception>
    [OverloadResolutionPriority(-1)]
    public PathView FitPath(RollingWindow window)
    {
        ArgumentNullException.ThrowIfNull(window);
        using SolverGate.Visit visit = Enter(window);
        using (window.Hold()) _data.Load(window);
        return _search.FitPath(visit.Ticket, _workspace);
    }

    /// <summary>Fits a path, then fits every training set on the same grid and scores its test rows.</summary>
    /// <exception cref="ArgumentException">The data or the folds are not valid, or do not match the options.</exception>
    public unsafe CrossValidatedPathView CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = Enter();
        fixed (double* origin = x) return CrossValidate(new(_given.Pin(origin, x), y, weights, offset), folds, visit.Ticket);
    }

    /// <summary>Cross-validates a path on blocks of columns.</summary>
    /// <exception cref="ArgumentException">The data or the folds are not valid, or do not match the options.</exception>
    [OverloadResolutionPriority(-1)]
    public CrossValidatedPathView CrossValidate(
        ColumnMatrix x, ReadOnlySpan<double> y, Folds folds, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = Enter();
        return CrossValidate(new(x, y, weights, offset), folds, visit.Ticket);
    }

    /// <summary>Cross-validates a path on sparse predictors.</summary>
    /// <exception cref="ArgumentException">The data or the folds are not valid, or do not match the options.</exception>
    public CrossValidatedPathView CrossValidate(
        SparseMatrix x, ReadOnlySpan<double> y, Folds folds, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = Enter();
        return CrossValidate(new(_given.Load(x), y, weights, offset), folds, visit.Ticket);
    }

    /// <summary>Cross-validates the path of a Cox model, which must be the options' family. Random folds spread the events evenly.</summary>
    /// <exception cref="ArgumentException">The data or the folds are not valid, or do not match the options.</exception>
    [OverloadResolutionPriority(-1)]
    public unsafe CrossValidatedPathView CrossValidate(
        MatrixView x, SurvivalTimes y, Folds folds, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = Enter();
        fixed (double* origin = x) return CrossValidate(Observations.Of(_given.Pin(origin, x), y, weights, offset), folds, visit.Ticket);
    }

    /// <inheritdoc cref="CrossValidate(MatrixView, SurvivalTimes, Folds, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-2)]
    public CrossValidatedPathView CrossValidate(
        ColumnMatrix x, SurvivalTimes y, Folds folds, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = Enter();
        return CrossValidate(Observations.Of(x, y, weights, offset), folds, visit.Ticket);
    }

    /// <summary>Cross-validates a path of several responses, whose losses add. The options' family must be <see cref="Family.MultiGaussian"/>.</summary>
    /// <exception cref="ArgumentException">The data or the folds are not valid, or do not match the options.</exception>
    [OverloadResolutionPriority(-3)]
    public unsafe CrossValidatedPathView CrossValidate(
        MatrixView x, MatrixView y, Folds folds, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = Enter();
        using Workspace.Frame frame = _workspace.Enter();
        fixed (double* origin = x) return CrossValidate(Observations.Of(_given.Pin(origin, x), y, weights, offset, _workspace), folds, visit.Ticket);
    }

    /// <inheritdoc cref="CrossValidate(MatrixView, MatrixView, Folds, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-4)]
    public CrossValidatedPathView CrossValidate(
        ColumnMatrix x, MatrixView y, Folds folds, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = Enter();
        using Workspace.Frame frame = _workspace.Enter();
        return CrossValidate(Observations.Of(x, y, weights, offset, _workspace), folds, visit.Ticket);
    }

    /// <inheritdoc cref="ElasticNet.CrossValidate(FoldMoments, ElasticNetOptions?)"/>
    public CrossValidatedPathView CrossValidate(FoldMoments moments)
    {
        using SolverGate.Visit visit = Enter();
        _data.Load(moments, _workspace);
        return _search.CrossValidate(visit.Ticket, _workspace);
    }

    private SolverGate.Visit Enter(RollingWindow? window = null)
    {
        SolverGate.Visit visit = _gate.Enter();
        _data.Settings.UseOnly(_gate.Lambda);
        _data.WarmStart.Follow(window);
        return visit;
    }

    private PathView FitPath(scoped Observations data, SolverGate.Ticket ticket)
    {
        _data.Load(data, null, _workspace);
        return _search.FitPath(ticket, _workspace);
    }

    private CrossValidatedPathView CrossValidate(scoped Observations data, Folds folds, SolverGate.Ticket ticket)
    {
        ArgumentNullException.ThrowIfNull(folds);
        _data.Load(data, folds, _workspace);
        return _search.CrossValidate(ticket, _workspace);
    }
}
