using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// The lasso part of a working set's penalty when slots share norms: λα·Σ ‖d∘θ‖ over the groups, where θ are a group's values and d their
/// lasso weights. For a group of one that is the plain lasso, which <see cref="WorkingSet"/> works out a vector at a time. There are no bounds,
/// but a slot outside every group may be pinned.
/// </summary>
internal sealed class GroupNorms(WorkingSet set)
{
    private int[] _labels = [];
    private int[] _members = [];
    private int[] _starts = [];
    private bool[] _isCollapsed = [];

    /// <summary>The number of groups. A slot with no lasso weight is in none.</summary>
    public int Count { get; private set; }

    /// <summary>The slots that are in no group.</summary>
    public ReadOnlySpan<int> Loose => _members.AsSpan(0, _starts[0]);

    public ReadOnlySpan<int> this[int group] => _members.AsSpan(_starts[group].._starts[group + 1]);

    /// <summary>Lists the groups again, from each slot's label.</summary>
    [MethodImpl(Simd.Hot)]
    public void Arrange(ReadOnlySpan<double> labels)
    {
        int count = labels.Length;
        Buffers.Reserve(ref _labels, count);
        Buffers.Reserve(ref _members, count);
        Buffers.Reserve(ref _starts, count + 2);
        Buffers.Reserve(ref _isCollapsed, count);
        for (int slot = 0; slot < count; slot++) (_labels[slot], _members[slot]) = (set.Lasso[slot] > 0 ? (int)labels[slot] : -1, slot);
        _labels.AsSpan(0, count).Sort(_members.AsSpan(0, count));
        Array.Clear(_isCollapsed);
        Count = 0;
        for (int k = 0; k < count; k++)
        {
            if (_labels[k] != (k == 0 ? -1 : _labels[k - 1])) _starts[Count++] = k;
        }

        _starts[Count] = count;
    }

    /// <summary>Σ d²·x·y over a group.</summary>
    [MethodImpl(Simd.Inline)]
    public double Dot(int group, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ReadOnlySpan<double> weights = set.Lasso;
        double sum = 0;
        foreach (int slot in this[group]) sum += weights[slot] * x[slot] * (weights[slot] * y[slot]);
        return sum;
    }

    [MethodImpl(Simd.Hot)]
    public double Total(ReadOnlySpan<double> values)
    {
        double total = 0;
        for (int group = 0; group < Count; group++) total += Math.Sqrt(Dot(group, values, values));
        return total;
    }

    /// <summary>The λα below which a group at zero would move: ‖pull / d‖.</summary>
    [MethodImpl(Simd.Inline)]
    public double EntryLevel(int group)
    {
        ReadOnlySpan<double> weights = set.Lasso, pulls = set.Pull;
        double sum = 0;
        foreach (int slot in this[group]) sum += pulls[slot] / weights[slot] * (pulls[slot] / weights[slot]);
        return Math.Sqrt(sum);
    }

    /// <summary>Writes the slopes. Returns the largest length of a group's in its units, and the same in its strictness without what is rounding.</summary>
    [MethodImpl(Simd.Hot)]
    public (double Violation, double Excess) Measure()
    {
        ReadOnlySpan<double> values = set.Value, pulls = set.Pull, weights = set.Lasso, ridges = set.Ridge, units = set.Unit, strictness = set.Strictness;
        Span<double> slopes = set.Slope;
        double lasso = set.LassoStrength, ridge = set.RidgeStrength, noise = set.Noise, violation = 0, excess = 0;
        foreach (int slot in Loose)
        {
            double size = Math.Abs(slopes[slot] = set.Lower[slot] < set.Upper[slot] ? pulls[slot] : 0);
            violation = Math.Max(violation, size * units[slot]);
            if (size > noise) excess = Math.Max(excess, size * strictness[slot]);
        }

        for (int group = 0; group < Count; group++)
        {
            double length = Math.Sqrt(Dot(group, values, values)), all = 0, beyondNoise = 0;
            double kept = length > 0 ? 1 : Math.Max(0, 1 - (lasso / EntryLevel(group))), tension = length > 0 ? lasso / length : 0;
            foreach (int slot in this[group])
            {
                double slope = slopes[slot] = (kept * pulls[slot]) - (((ridge * ridges[slot]) + (tension * weights[slot] * weights[slot])) * values[slot]);
                all += slope * units[slot] * (slope * units[slot]);
                if (Math.Abs(slope) > noise) beyondNoise += slope * strictness[slot] * (slope * strictness[slot]);
            }

            violation = Math.Max(violation, Math.Sqrt(all));
            excess = Math.Max(excess, Math.Sqrt(beyondNoise));
        }

        return double.IsFinite(violation) ? (violation, excess) : (double.PositiveInfinity, double.PositiveInfinity);
    }

    /// <summary>Notes the groups that were at zero or have passed it, which is when they have turned by a right angle.</summary>
    [MethodImpl(Simd.Hot)]
    public void FindCollapsed(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        for (int group = 0; group < Count; group++)
        {
            bool isCollapsed = Dot(group, from, to) <= 0;
            foreach (int slot in this[group]) _isCollapsed[slot] = isCollapsed;
        }
    }

    /// <summary>As of the last <see cref="FindCollapsed"/>.</summary>
    public bool IsCollapsed(int slot) => _isCollapsed[slot];
}
