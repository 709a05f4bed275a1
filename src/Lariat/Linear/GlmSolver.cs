namespace Lariat;

/// <summary>
/// <see cref="Glm"/> for a hot loop. Its buffers grow to the largest problem it has met and are then reused, so that on one thread a
/// refit allocates nothing. Nothing else carries over between fits. A call made while another is running throws
/// <see cref="InvalidOperationException"/>.
/// </summary>
public sealed class GlmSolver
{
    private readonly LinearEstimate _estimate = new();
    private readonly LeastSquaresSolver? _gaussian;
    private readonly SolverGate _gate = new();
    private readonly Workspace _workspace;

    /// <summary>A solver for the given options, which are checked.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public GlmSolver(GlmOptions? options = null)
    {
        Options = options ?? new();
        Options.Validate();
        _workspace = Options.NewWorkspace();
        _gaussian = Options.Family == Family.Gaussian ? new(Options.AsLeastSquares() with { LeaveOneOut = false }) : null;
    }

    /// <summary>The options that it was made with.</summary>
    public GlmOptions Options { get; }

    /// <inheritdoc cref="Workspace.Lend"/>
    internal Workspace.Loan Lend() => _gaussian is null ? _workspace.Lend() : _gaussian.Lend();

    /// <summary>Fits rows, as <see cref="Glm.Fit"/> does.</summary>
    /// <exception cref="ArgumentException">The data are not valid, or there are fewer rows than columns.</exception>
    public LinearFitView Fit(MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        if (_gaussian is not null) return _gaussian.Fit(x, y, weights, offset);
        using SolverGate.Visit visit = _gate.Enter();
        Check.Observations(x.Rows, y, weights, offset);
        Check.Response(Options.Family, y);
        _estimate.Reset(Options.Family, LinearEstimate.CountRows(x.Rows, weights), x.Columns, Options.Intercept);
        if (Options.Family == Family.Binomial) Irls<BinomialLoss>.Fit(_estimate, x, y, weights, offset, Options, _workspace);
        else Irls<PoissonLoss>.Fit(_estimate, x, y, weights, offset, Options, _workspace);
        return new(_estimate, visit.Ticket);
    }
}
