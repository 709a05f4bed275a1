using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Sorting and searching of finite numbers, without the mispredicted branches of a comparison sort.</summary>
internal static class Ordering
{
    private const int CachedKeys = 1 << 17;
    private const int StreamedBuckets = 256;
    private const int FewEnoughToInsert = 24;
    private const int MostLevels = 4;

    /// <summary>Sorts the keys, and moves the rows with them.</summary>
    public static void Sort(Span<double> keys, Span<int> rows, Workspace workspace)
    {
        int rising = 1;
        while (rising < keys.Length && keys[rising - 1] <= keys[rising]) rising++;
        if (rising < keys.Length) Distribute(keys, rows, MostLevels, workspace);
    }

    /// <summary>A stable counting sort: lists the positions of each key in turn, and where each key's list starts.</summary>
    [MethodImpl(Simd.Hot)]
    public static void SortByKey(ReadOnlySpan<int> keys, Span<int> starts, Span<int> positions)
    {
        starts.Clear();
        foreach (int key in keys) starts[key]++;
        for (int key = 1; key < starts.Length; key++) starts[key] += starts[key - 1];
        for (int i = keys.Length - 1; i >= 0; i--) positions[--starts[keys[i]]] = i;
    }

    /// <summary>The rows of positive weight, in increasing order of x, with their x. Both spans are taken from the workspace.</summary>
    [MethodImpl(Simd.Hot)]
    public static Span<int> SortedRows(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Workspace workspace, out Span<double> sorted)
    {
        Span<int> rows = workspace.Take<int>(x.Length);
        Span<double> keys = workspace.Doubles(x.Length);
        int count = 0;
        for (int i = 0; i < x.Length; i++)
        {
            (rows[count], keys[count]) = (i, x[i]);
            count += weights.IsEmpty || weights[i] > 0 ? 1 : 0;
        }

        sorted = keys[..count];
        Sort(sorted, rows[..count], workspace);
        return rows[..count];
    }

    /// <summary>Each value of a sorted span once, in memory from the workspace.</summary>
    [MethodImpl(Simd.Hot)]
    public static Span<double> Distinct(ReadOnlySpan<double> sorted, Workspace workspace)
    {
        Span<double> distinct = workspace.Doubles(sorted.Length);
        int count = 0;
        for (int i = 0; i < sorted.Length; i++)
        {
            distinct[count] = sorted[i];
            count += i == 0 || sorted[i] != sorted[i - 1] ? 1 : 0;
        }

        return distinct[..count];
    }

    /// <summary>Deals the keys into buckets of equal width, and those again; keys too skewed for that go to a comparison sort.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Distribute(Span<double> keys, Span<int> rows, int levels, Workspace workspace)
    {
        double least = keys[0], most = least;
        foreach (double key in keys) (least, most) = (double.MinNative(least, key), double.MaxNative(most, key));
        if (least == most) return;
        int buckets = keys.Length <= CachedKeys ? 2 * keys.Length : StreamedBuckets;
        double scale = (buckets - 1) / (most - least);
        if (levels == 0 || !double.IsNormal(scale))
        {
            keys.Sort(rows);
            return;
        }

        using Workspace.Frame frame = workspace.Enter();
        Span<int> ends = workspace.Take<int>(buckets + 1), oldRows = workspace.Take<int>(keys.Length);
        Span<double> oldKeys = workspace.Doubles(keys.Length);
        ends.Clear();
        keys.CopyTo(oldKeys);
        rows.CopyTo(oldRows);
        foreach (double key in oldKeys) ends[double.ConvertToIntegerNative<int>((key - least) * scale) + 1]++;
        for (int bucket = 0, total = 0; bucket <= buckets; bucket++) ends[bucket] = total += ends[bucket];
        for (int i = 0; i < oldKeys.Length; i++)
        {
            int place = ends[double.ConvertToIntegerNative<int>((oldKeys[i] - least) * scale)]++;
            (keys[place], rows[place]) = (oldKeys[i], oldRows[i]);
        }

        for (int bucket = 0, start = 0; bucket < buckets; start = ends[bucket++])
        {
            if (ends[bucket] - start > FewEnoughToInsert) Distribute(keys[start..ends[bucket]], rows[start..ends[bucket]], levels - 1, workspace);
        }

        for (int i = 1; i < keys.Length; i++)
        {
            if (keys[i - 1] <= keys[i]) continue;
            (double key, int row, int place) = (keys[i], rows[i], i);
            for (; place > 0 && keys[place - 1] > key; place--) (keys[place], rows[place]) = (keys[place - 1], rows[place - 1]);
            (keys[place], rows[place]) = (key, row);
        }
    }
}
