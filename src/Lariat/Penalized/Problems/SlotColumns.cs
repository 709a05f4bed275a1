using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Which column each slot of a working set stands for. The first slots are the intercepts, one a class; each later slot is one column
/// in one class, keyed as class × columns + column. Slots keep the order that they came in, and places list them by key, as passes need.
/// </summary>
internal sealed class SlotColumns(PathData data, ColumnScales scales)
{
    private int[] _keys = [];
    private int[] _slots = [];
    private int[] _columns = [];
    private double[] _inverseScales = [];
    private double[] _remainders = [];
    private int[] _classStarts = [];

    public int Count { get; private set; }

    /// <summary>By slot; an intercept's is meaningless.</summary>
    public ReadOnlySpan<int> Keys => _keys.AsSpan(0, Count);

    /// <summary>By place, like the next three.</summary>
    public ReadOnlySpan<int> Slots => _slots.AsSpan(0, Places);

    public ReadOnlySpan<int> Columns => _columns.AsSpan(0, Places);

    public ReadOnlySpan<double> InverseScales => _inverseScales.AsSpan(0, Places);

    /// <inheritdoc cref="ColumnScales.Remainder"/>
    public ReadOnlySpan<double> Remainders => _remainders.AsSpan(0, Places);

    public int Places => Count - data.Classes;

    /// <summary>A class's places.</summary>
    public Range Of(int k) => _classStarts[k].._classStarts[k + 1];

    public void Clear(int expectedCount)
    {
        Count = data.Classes;
        Reserve(expectedCount);
        Buffers.Filled(ref _classStarts, data.Classes + 1, 0);
    }

    /// <summary>The keys must rise.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<int> keys)
    {
        Reserve(Count + keys.Length);
        keys.CopyTo(_keys.AsSpan(Count));
        for (int old = Places - 1, added = keys.Length - 1; added >= 0;)
        {
            int place = old + added + 1;
            _slots[place] = old >= 0 && _keys[_slots[old]] > keys[added] ? _slots[old--] : Count + added--;
        }

        Count += keys.Length;
        Describe();
    }

    /// <inheritdoc cref="WorkingSet.Keep"/>
    [MethodImpl(Simd.Hot)]
    public void Keep(ReadOnlySpan<int> slots, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> renumbered = workspace.Take<int>(Count);
        renumbered.Fill(-1);
        for (int i = 0; i < slots.Length; i++) (_keys[i], renumbered[slots[i]]) = (_keys[slots[i]], i);
        for (int place = 0, kept = 0; place < Places; place++)
        {
            if (renumbered[_slots[place]] >= 0) _slots[kept++] = renumbered[_slots[place]];
        }

        Count = slots.Length;
        Describe();
    }

    /// <summary>Lists a class's slots from <paramref name="first"/> on, and their columns, in the workspace's current scope.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<int> From(int k, int first, out ReadOnlySpan<int> columns, Workspace workspace)
    {
        ReadOnlySpan<int> all = Slots[Of(k)];
        columns = Columns[Of(k)];
        if (first <= data.Classes) return all;
        Span<int> slots = workspace.Take<int>(all.Length), chosen = workspace.Take<int>(all.Length);
        int count = 0;
        for (int i = 0; i < all.Length; i++)
        {
            if (all[i] >= first) (slots[count], chosen[count++]) = (all[i], columns[i]);
        }

        columns = chosen[..count];
        return slots[..count];
    }

    [MethodImpl(Simd.Hot)]
    private void Describe()
    {
        int k = 0, width = data.Columns;
        ReadOnlySpan<double> inverseScales = scales.InverseScales;
        for (int place = 0; place < Places; place++)
        {
            int key = _keys[_slots[place]];
            while (key >= (k + 1) * width) _classStarts[++k] = place;
            int column = _columns[place] = key - (k * width);
            (_inverseScales[place], _remainders[place]) = (inverseScales[column], scales.Remainder(column));
        }

        while (k < data.Classes) _classStarts[++k] = Places;
    }

    private void Reserve(int count)
    {
        Buffers.Reserve(ref _keys, count);
        Buffers.Reserve(ref _slots, count);
        Buffers.Reserve(ref _columns, count);
        Buffers.Reserve(ref _inverseScales, count);
        Buffers.Reserve(ref _remainders, count);
    }
}
