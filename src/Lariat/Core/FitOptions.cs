namespace Lariat;

/// <summary>How a fit is run. Every family's options derive from this; none of it changes a result.</summary>
public abstract record FitOptions
{
    /// <summary>The most threads to use. The default, 1, is the caller's own thread, with no scheduler.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>Stops the fit with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Told the fraction of the work done, from 0 to 1, on any of the fit's threads.</summary>
    public IProgress<double>? Progress { get; init; }

    internal Workspace NewWorkspace()
    {
        Check.That(Threads >= 1, nameof(Threads), $"Threads is {Threads}, but must be at least 1.");
        return new(Threads) { Cancellation = Cancellation };
    }
}
