using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Harrell's C: how often an event has a higher link than a row that is at risk beside it and outlasts it, ties counting half.</summary>
internal static class Concordance
{
    // Equal rows can get links that differ in their last bits.
    private const double SameLink = 1e-13;

    /// <summary>A pair weighs the product of its weights. It is NaN if there are no pairs, and takes n log n time.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Of(EventTimes times, ReadOnlySpan<double> links, ReadOnlySpan<double> weights, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> ranks = workspace.Take<int>(times.Rows);
        var atRisk = new RankedWeights(Rank(links, weights, ranks, workspace), workspace);
        Span<int> entryStarts = workspace.Take<int>(times.Count + 2), byEntry = workspace.Take<int>(times.Rows);
        Ordering.SortByKey(times.Entries, entryStarts, byEntry);
        ReadOnlySpan<int> order = times.Order, entries = times.Entries, exits = times.Exits;
        ReadOnlySpan<bool> isEvent = times.IsEvent;
        double agreeing = 0, pairs = 0;
        for (int time = times.Count - 1, end = order.Length, top; time >= 0; time--, end = top)
        {
            for (top = end; top > 0 && exits[order[top - 1]] > time;) top--;
            foreach (int row in order[top..end])
            {
                if (!isEvent[row] && weights[row] > 0 && entries[row] <= time) atRisk.Add(ranks[row], weights[row]);
            }

            foreach (int row in order[top..end])
            {
                if (!isEvent[row] || weights[row] == 0) continue;
                agreeing += weights[row] * atRisk.Below(ranks[row]);
                pairs += weights[row] * atRisk.Total;
            }

            foreach (int row in order[top..end])
            {
                if (isEvent[row] && weights[row] > 0) atRisk.Add(ranks[row], weights[row]);
            }

            foreach (int row in time > 0 ? byEntry[entryStarts[time]..entryStarts[time + 1]] : [])
            {
                if (weights[row] > 0 && exits[row] > time) atRisk.Add(ranks[row], -weights[row]);
            }
        }

        return pairs > 0 ? Math.Clamp(agreeing / pairs, 0, 1) : double.NaN;
    }

    /// <summary>Numbers the different links of the rows of positive weight from 0, and returns how many there are.</summary>
    [MethodImpl(Simd.Hot)]
    private static int Rank(ReadOnlySpan<double> links, ReadOnlySpan<double> weights, Span<int> ranks, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<int> rows = Ordering.SortedRows(links, weights, workspace, out Span<double> sorted);
        double typical = rows.IsEmpty ? 0 : Math.Abs(sorted[rows.Length / 4]) + Math.Abs(sorted[(int)(3L * rows.Length / 4)]);
        int rank = 0;
        for (int k = 0; k < rows.Length; k++)
        {
            if (k > 0 && sorted[k] - sorted[k - 1] > SameLink * (typical + Math.Abs(sorted[k]))) rank++;
            ranks[rows[k]] = rank;
        }

        return rank + 1;
    }

    /// <summary>Weights by rank, in a Fenwick tree.</summary>
    private ref struct RankedWeights(int ranks, Workspace workspace)
    {
        private readonly Span<double> _tree = workspace.Zeros(ranks + 1);
        private readonly Span<double> _own = workspace.Zeros(ranks);
        private double _total;
        private int _rows;

        /// <summary>Exactly 0 once every row has been taken out again.</summary>
        public readonly double Total => _rows > 0 ? _total : 0;

        /// <summary>A negative weight takes a row out.</summary>
        [MethodImpl(Simd.Inline)]
        public void Add(int rank, double weight)
        {
            _own[rank] += weight;
            _total += weight;
            _rows += weight > 0 ? 1 : -1;
            for (int node = rank + 1; node < _tree.Length; node += node & -node) _tree[node] += weight;
        }

        /// <summary>The weight below a rank, and half of that at it.</summary>
        [MethodImpl(Simd.Inline)]
        public readonly double Below(int rank)
        {
            double sum = _own[rank] / 2;
            for (int node = rank; node > 0; node &= node - 1) sum += _tree[node];
            return _rows > 0 ? sum : 0;
        }
    }
}
