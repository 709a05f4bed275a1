using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// <see cref="Glm"/> for a hot loop. Its buffers grow to the largest problem it has met and are then reused, so that on one thread a
/// refit allocates nothing. Nothing else carries over between fits. A call made while another is running throws
/// <see cref="InvalidOperationException"/>.
/// </summary>
public sealed class GlmSolver
{
    private readonly LinearEstimate _estimate = new();
    private readonly Separation _separation = new();
    private readonly ColumnMatrix _given = new();
    private readonly Likelihood _likelihood;
    private readonly LeastSquaresSolver? _gaussian;
    private readonly SolverGate _gate;
    private readonly Workspace _workspace;

    /// <summary>A solver for the given options, which are checked.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public GlmSolver(GlmOptions? options = null)
    {
        Options = options ?? new();
        Options.Validate();
        _workspace = Options.NewWorkspace();
        _gate = new(_workspace);
        _likelihood = Options.Likelihood(mayEstimateTheta: true);
        _gaussian = _likelihood.IsQuadratic ? new(Options.AsLeastSquares() with { LeaveOneOut = false }) : null;
    }

    /// <summary>The options that it was made with.</summary>
    public GlmOptions Options { get; }

    /// <inheritdoc cref="Workspace.Lend"/>
    internal Workspace.Loan Lend() => _gaussian is null ? _workspace.Lend() : _gaussian.Lend();

    /// <inheritdoc cref="LeastSquaresSolver.ForNextCall"/>
    public GlmSolver ForNextCall(CancellationToken cancellation)
    {
        _gaussian?.ForNextCall(cancellation);
        _gate.SetNext(null, cancellation);
        return this;
    }

    /// <inheritdoc cref="Glm.Fit(MatrixView, ReadOnlySpan{double}, GlmOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public unsafe LinearFitView Fit(MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        if (_gaussian is not null) return _gaussian.Fit(x, y, weights, offset);
        using SolverGate.Visit visit = _gate.Enter();
        fixed (double* origin = x) Fit(new(_given.Pin(origin, x), y, weights, offset));
        return new(_estimate, visit.Ticket);
    }

    /// <inheritdoc cref="Fit(MatrixView, ReadOnlySpan{double}, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public LinearFitView Fit(ColumnMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        if (_gaussian is not null) return _gaussian.Fit(x, y, weights, offset);
        using SolverGate.Visit visit = _gate.Enter();
        Fit(new(x, y, weights, offset));
        return new(_estimate, visit.Ticket);
    }

    private void Fit(Observations data)
    {
        data.Validate();
        Check.Response(_likelihood, data.Y);
        LinearEstimate.CheckDetermined(new(data.X, data.Y, data.Weights), data.WeightedRows, Options, _workspace);
        _estimate.Reset(_likelihood, data.WeightedRows, data.X.Columns, Options.Intercept);
        Irls.Fit(_estimate, _separation, data, Options, _workspace);
    }
}
