namespace Lariat;

/// <summary>How a fit is run. Every family's options derive from this; none of it changes a result.</summary>
public abstract record FitOptions
{
    private protected FitOptions()
    {
    }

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

    /// <summary>A workspace for one call.</summary>
    internal Workspace.Loan Borrow(out Workspace workspace) => (workspace = NewWorkspace()).Lend();
}

internal static class FitOptionsExtensions
{
    /// <summary>The options for one of many fits that run side by side: on one thread, and reporting no progress of its own.</summary>
    public static T InFold<T>(this T options) where T : FitOptions => (T)((FitOptions)options with { Threads = 1, Progress = null });

    /// <summary>Reports a stage's progress as a share of the whole, from a start.</summary>
    public static IProgress<double>? Part(this IProgress<double>? whole, double start, double share) => whole is null ? null : new Stage(whole, start, share);

    private sealed class Stage(IProgress<double> whole, double start, double share) : IProgress<double>
    {
        public void Report(double value) => whole.Report(Math.Min(start + (share * value), 1));
    }
}
