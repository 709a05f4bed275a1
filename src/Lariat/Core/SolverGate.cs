namespace Lariat;

/// <summary>Lets one call at a time into a solver's buffers with what was set for it, and tells a view whether they still hold its fit.</summary>
/// <param name="workspace">The solver's, which is given each call's cancellation.</param>
internal sealed class SolverGate(Workspace? workspace = null)
{
    private readonly CancellationToken _usual = workspace?.Cancellation ?? default;
    private (double? Lambda, CancellationToken? Cancellation) _next;
    private int _isBusy;
    private long _calls;

    /// <summary>The λ that was set for the running call, if one was.</summary>
    public double? Lambda { get; private set; }

    /// <summary>What is left out stays as the solver's options have it.</summary>
    /// <inheritdoc cref="Enter" path="/exception"/>
    public void SetNext(double? lambda, CancellationToken? cancellation)
    {
        Check.That(lambda is null or (>= 0 and < double.PositiveInfinity), nameof(lambda), $"lambda is {lambda}, but must be finite and not negative.");
        using Visit visit = Lock();
        _next = (lambda, cancellation);
    }

    /// <summary>Starts a fit, which makes every earlier view stale.</summary>
    /// <exception cref="InvalidOperationException">Another call is running, on any thread.</exception>
    public Visit Enter()
    {
        Visit visit = Lock();
        Interlocked.Increment(ref _calls);
        workspace?.Cancellation = _next.Cancellation ?? _usual;
        (Lambda, _next) = (_next.Lambda, default);
        return visit;
    }

    private Visit Lock() => Interlocked.Exchange(ref _isBusy, 1) == 0 ? new(this)
        : throw new InvalidOperationException("Another call is using this object. It serves one call at a time; give each thread its own.");

    internal readonly ref struct Visit(SolverGate? gate)
    {
        /// <summary>For a view of this call's fit.</summary>
        public Ticket Ticket => new(gate, gate!._calls);

        public void Dispose()
        {
            if (gate is not null) Volatile.Write(ref gate._isBusy, 0);
        }
    }

    /// <summary>A view's right to read. The default is for memory that never changes, and is always valid.</summary>
    internal readonly struct Ticket(SolverGate? gate, long call)
    {
        private bool IsValid => gate is null || Volatile.Read(ref gate._calls) == call;

        /// <summary>Passes a value through, unless the solver has been called again.</summary>
        public T Checked<T>(T value) where T : allows ref struct => IsValid ? value : throw Stale();

        /// <summary>Keeps calls out while a whole fit is copied.</summary>
        public Visit Hold()
        {
            Visit visit = gate is null ? default : gate.Lock();
            if (IsValid) return visit;
            visit.Dispose();
            throw Stale();
        }

        private static InvalidOperationException Stale() =>
            new("The solver has been called again since this view was made; keep a fit with ToOwned.");
    }
}
