using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Sums over the rows at risk at each time, and over the times at which each row is at risk, by running sums that only ever add. Taking a
/// row's risk off again when it leaves would lose all the smaller risks to rounding.
/// </summary>
/// <remarks>
/// Each row's range of times is cut at an anchor: its stratum's first time if it is at risk from there, and otherwise the multiple of
/// the highest power of two in the range. The rows of one anchor are then nested on each side of it, so one run of cells a side sums them.
/// </remarks>
internal sealed class RiskSums
{
    // Cell 0 takes the rows that are never at risk.
    private const int FirstCell = 1;

    // By row: twice its cell from the anchor on, plus 1 for an event; and twice its cell before the anchor, if any row has one.
    private int[] _laterCells = [];
    private int[] _earlierCells = [];
    private Run[] _runs = [];
    private int _rows;
    private int _runCount;
    private int _cells;
    private bool _hasEarlier;

    [MethodImpl(Simd.Hot)]
    public void Load(EventTimes times, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<int> entries = times.Entries, exits = times.Exits;
        Span<int> anchors = workspace.Take<int>(times.Rows), later = workspace.Zeros<int>(times.Count + 1), earlier = workspace.Zeros<int>(times.Count + 1);
        Span<bool> startsStratum = workspace.Zeros<bool>(times.Count + 1);
        foreach (int start in times.StratumStarts) startsStratum[start] = true;
        for (int i = 0; i < anchors.Length; i++)
        {
            int entry = entries[i], last = exits[i] - 1, level = BitOperations.Log2((uint)(entry ^ last));
            int anchor = anchors[i] = startsStratum[entry] || last <= entry ? entry : last >> level << level;
            if (exits[i] - anchor > later[anchor]) later[anchor] = exits[i] - anchor;
            if (anchor - entry > earlier[anchor]) earlier[anchor] = anchor - entry;
        }

        (_rows, _runCount, _cells, _hasEarlier) = (times.Rows, 0, FirstCell, earlier.ContainsAnyExcept(0));
        for (int anchor = 0; anchor < times.Count; anchor++)
        {
            later[anchor] = AddRun(anchor, 1, later[anchor]);
            earlier[anchor] = AddRun(anchor - 1, -1, earlier[anchor]);
        }

        Span<int> laterCells = Buffers.Sized(ref _laterCells, _rows), earlierCells = Buffers.Sized(ref _earlierCells, _hasEarlier ? _rows : 0);
        ReadOnlySpan<bool> isEvent = times.IsEvent;
        for (int i = 0; i < anchors.Length; i++)
        {
            int anchor = anchors[i];
            laterCells[i] = exits[i] > anchor ? (2 * (later[anchor] + exits[i] - 1 - anchor)) + (isEvent[i] ? 1 : 0) : 0;
            if (_hasEarlier) earlierCells[i] = anchor > entries[i] ? 2 * (earlier[anchor] + anchor - 1 - entries[i]) : 0;
        }
    }

    /// <summary>By time: the sum of a value over the rows at risk, and over those whose event it is.</summary>
    [MethodImpl(Simd.Hot)]
    public void ByTime(ReadOnlySpan<double> values, Span<double> atRisk, Span<double> ofEvents, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> cells = workspace.Zeros(2 * _cells);
        Scatter(values, _laterCells.AsSpan(0, _rows), cells);
        if (_hasEarlier) Scatter(values, _earlierCells.AsSpan(0, _rows), cells);
        atRisk.Clear();
        ofEvents.Clear();
        foreach (Run run in _runs.AsSpan(0, _runCount))
        {
            double sum = 0;
            for (int k = run.Length - 1, time = run.Time + (k * run.Step); k >= 0; k--, time -= run.Step)
            {
                double events = cells[(2 * (run.Cell + k)) + 1];
                sum += cells[2 * (run.Cell + k)] + events;
                atRisk[time] += sum;
                ofEvents[time] += events;
            }
        }
    }

    /// <summary>The transpose of <see cref="ByTime"/>. By row: the sum of one value over its times at risk, plus another at its event.</summary>
    [MethodImpl(Simd.Hot)]
    public void ByRow(ReadOnlySpan<double> atRisk, ReadOnlySpan<double> ofEvents, Span<double> totals, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> cells = workspace.Doubles(2 * _cells);
        cells[..(2 * FirstCell)].Clear();
        foreach (Run run in _runs.AsSpan(0, _runCount))
        {
            double sum = 0;
            for (int k = 0, time = run.Time; k < run.Length; k++, time += run.Step)
            {
                sum += atRisk[time];
                cells[2 * (run.Cell + k)] = sum;
                cells[(2 * (run.Cell + k)) + 1] = sum + ofEvents[time];
            }
        }

        ReadOnlySpan<int> later = _laterCells.AsSpan(0, _rows), earlier = _earlierCells.AsSpan(0, _hasEarlier ? _rows : 0);
        for (int i = 0; i < later.Length; i++) totals[i] = cells[later[i]];
        for (int i = 0; i < earlier.Length; i++) totals[i] += cells[earlier[i]];
    }

    [MethodImpl(Simd.Hot)]
    private static void Scatter(ReadOnlySpan<double> values, ReadOnlySpan<int> places, Span<double> cells)
    {
        int i = 0;
        for (; i <= places.Length - 4; i += 4)
        {
            // Every address is known before the first store, since a processor may hold a load back until it knows where earlier stores go.
            ReadOnlySpan<int> group = places.Slice(i, 4);
            ReadOnlySpan<double> terms = values.Slice(i, 4);
            ref double a = ref cells[group[0]], b = ref cells[group[1]], c = ref cells[group[2]], d = ref cells[group[3]];
            a += terms[0];
            b += terms[1];
            c += terms[2];
            d += terms[3];
        }

        for (; i < places.Length; i++) cells[places[i]] += values[i];
    }

    /// <summary>Returns the run's first cell.</summary>
    [MethodImpl(Simd.Inline)]
    private int AddRun(int time, int step, int length)
    {
        if (length == 0) return 0;
        Buffers.Reserve(ref _runs, _runCount + 1);
        _runs[_runCount++] = new(_cells, length, time, step);
        _cells = checked(_cells + length);
        return _cells - length;
    }

    /// <summary>Neighbouring cells that stand for the times going away from an anchor, in steps of 1 or −1.</summary>
    private readonly record struct Run(int Cell, int Length, int Time, int Step);
}
