using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// A partition of a working set's slots, with the two operations that know it: sums over each group, and a factor for each group. Where group g is
/// slots g, g + G, g + 2G and so on, as for several responses, they go a vector at a time. The buffers are reused.
/// </summary>
internal sealed class SlotGroups
{
    private int[] _labels = [];
    private int[] _members = [];
    private int[] _starts = [];
    private int[] _groupOfSlot = [];
    private int _slots;

    public int Count { get; private set; }

    public bool IsInterleaved { get; private set; }

    public ReadOnlySpan<int> this[int group]
    {
        [MethodImpl(Simd.Inline)]
        get => _members.AsSpan(_starts[group], _starts[group + 1] - _starts[group]);
    }

    /// <summary>Slots with the same label make a group.</summary>
    [MethodImpl(Simd.Hot)]
    public void Arrange(ReadOnlySpan<double> labels)
    {
        (_slots, Count, IsInterleaved) = (labels.Length, 0, true);
        Buffers.Reserve(ref _labels, _slots);
        Buffers.Reserve(ref _members, _slots);
        Buffers.Reserve(ref _starts, _slots + 1);
        Buffers.Reserve(ref _groupOfSlot, _slots);
        for (int slot = 0; slot < _slots; slot++) (_labels[slot], _members[slot]) = ((int)labels[slot], slot);
        _labels.AsSpan(0, _slots).Sort(_members.AsSpan(0, _slots));
        for (int k = 0; k < _slots; k++)
        {
            if (k == 0 || _labels[k] != _labels[k - 1]) _starts[Count++] = k;
            _groupOfSlot[_members[k]] = Count - 1;
        }

        _starts[Count] = _slots;
        for (int slot = 0; slot < _slots && IsInterleaved; slot++) IsInterleaved = _groupOfSlot[slot] == slot % Count && _slots % Count == 0;
    }

    /// <summary>By group: Σ x·y.</summary>
    [MethodImpl(Simd.Hot)]
    public void Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> sums, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> products = workspace.Doubles(_slots);
        Vectors.Multiply(x, y, products);
        sums.Clear();
        for (int top = 0; top < _slots && IsInterleaved; top += Count) Vectors.AddScaled(1, products.Slice(top, Count), sums, sums);
        for (int group = 0; group < sums.Length && !IsInterleaved; group++)
        {
            double sum = 0;
            foreach (int slot in this[group]) sum += products[slot];
            sums[group] = sum;
        }
    }

    /// <summary>By slot: x times its group's factor. The result may be x.</summary>
    [MethodImpl(Simd.Hot)]
    public void Scale(ReadOnlySpan<double> factors, ReadOnlySpan<double> x, Span<double> result)
    {
        for (int top = 0; top < _slots && IsInterleaved; top += Count) Vectors.Multiply(factors, x.Slice(top, Count), result.Slice(top, Count));
        ReadOnlySpan<int> groups = _groupOfSlot.AsSpan(0, IsInterleaved ? 0 : _slots);
        for (int slot = 0; slot < groups.Length; slot++) result[slot] = factors[groups[slot]] * x[slot];
    }

    /// <summary>result ← result + factor·weight·side·(sideᵀvector) within each group. No weights mean 1.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddOuterProducts(
        double factor, ReadOnlySpan<double> weights, ReadOnlySpan<double> side, ReadOnlySpan<double> vector, Span<double> result, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> along = workspace.Doubles(Count), spread = workspace.Doubles(_slots);
        Dot(side, vector, along, workspace);
        if (!weights.IsEmpty) Vectors.Multiply(along, weights, along);
        Scale(along, side, spread);
        Vectors.AddScaled(factor, spread, result);
    }

    public int GroupOf(int slot) => _groupOfSlot[slot];
}
