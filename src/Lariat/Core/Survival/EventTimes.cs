using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// The distinct times of events, numbered stratum after stratum, and the range of those numbers over which each row is at risk. It is
/// the one sort of a Cox fit. Several threads may read it, and its buffers are reused from one response to the next.
/// </summary>
internal sealed class EventTimes
{
    private double[] _times = [];
    private int[] _stratumStarts = [];
    private int[] _order = [];
    private int[] _entries = [];
    private int[] _exits = [];
    private bool[] _isEvent = [];

    public int Rows { get; private set; }

    public int Count { get; private set; }

    public int Strata { get; private set; }

    public Ties Ties { get; private set; }

    public ReadOnlySpan<double> Times => _times.AsSpan(0, Count);

    /// <summary>The number of each stratum's first time, and last <see cref="Count"/>.</summary>
    public ReadOnlySpan<int> StratumStarts => _stratumStarts.AsSpan(0, Strata + 1);

    /// <summary>The rows by stratum, and then by time.</summary>
    public ReadOnlySpan<int> Order => _order.AsSpan(0, Rows);

    /// <summary>By row: the first time at which it is at risk.</summary>
    public ReadOnlySpan<int> Entries => _entries.AsSpan(0, Rows);

    /// <summary>By row: the first time at which it is no longer at risk. An event is at the time before.</summary>
    public ReadOnlySpan<int> Exits => _exits.AsSpan(0, Rows);

    public ReadOnlySpan<bool> IsEvent => _isEvent.AsSpan(0, Rows);

    public RiskSums Sums { get; } = new();

    /// <inheritdoc cref="Load"/>
    public static EventTimes Of(SurvivalTimes response, int rows, Workspace workspace)
    {
        var times = new EventTimes();
        times.Load(response, rows, workspace);
        return times;
    }

    /// <exception cref="ArgumentException">The response is not valid; the message names the place.</exception>
    [MethodImpl(Simd.Hot)]
    public void Load(SurvivalTimes response, int rows, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        (Rows, Strata, Ties, Count) = (rows, response.Validate(rows), response.Ties, 0);
        ReadOnlySpan<double> time = response.Time.Span, status = response.Status.Span;
        Span<bool> isEvent = Buffers.Sized(ref _isEvent, rows);
        Span<int> order = Buffers.Sized(ref _order, rows), rowStarts = workspace.Take<int>(Strata + 1);
        Span<double> sorted = workspace.Doubles(rows);
        Ordering.SortByKey(response.Strata.IsEmpty ? workspace.Zeros<int>(rows) : response.Strata.Span, rowStarts, order);
        for (int i = 0; i < rows; i++) (sorted[i], isEvent[i]) = (time[order[i]], status[i] != 0);
        Buffers.Sized(ref _times, rows);
        Buffers.Sized(ref _entries, rows);
        Buffers.Sized(ref _exits, rows);
        Buffers.Sized(ref _stratumStarts, Strata + 1)[0] = 0;
        for (int stratum = 0; stratum < Strata; stratum++)
        {
            Range own = rowStarts[stratum]..rowStarts[stratum + 1];
            Ordering.Sort(sorted[own], order[own], workspace);
            Number(sorted[own], order[own], response.Start.Span);
            _stratumStarts[stratum + 1] = Count;
        }

        Sums.Load(this, workspace);
    }

    /// <summary>Adds the times of one stratum, given its rows in order.</summary>
    [MethodImpl(Simd.Hot)]
    private void Number(ReadOnlySpan<double> sorted, ReadOnlySpan<int> rows, ReadOnlySpan<double> starts)
    {
        int first = Count;
        for (int top = 0, end; top < rows.Length; top = end)
        {
            bool hasEvent = _isEvent[rows[top]];
            for (end = top + 1; end < rows.Length && sorted[end] == sorted[top]; end++) hasEvent |= _isEvent[rows[end]];
            if (hasEvent) _times[Count++] = sorted[top];
            foreach (int row in rows[top..end]) _exits[row] = Count;
        }

        foreach (int row in rows) _entries[row] = starts.IsEmpty ? first : first + OrderStatistics.CountUpTo(Times[first..], starts[row]);
    }
}
