using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>Medians and quantiles in linear time, by selection. The values are not written to, and must not hold NaN.</summary>
internal static class OrderStatistics
{
    private const int WorthSampling = 1024;
    private const int WorthPartitioning = 8;

    public static double Median(ReadOnlySpan<double> values, Workspace workspace) => Quantile(values, 0.5, workspace);

    /// <summary>Interpolates at position probability·(n − 1) of the ordered values, as R does by default.</summary>
    public static double Quantile(ReadOnlySpan<double> values, double probability, Workspace workspace)
    {
        double position = probability * (values.Length - 1), fraction = position - (int)position;
        (double below, double above) = Neighbours(values, (int)position, fraction > 0, workspace);
        return below == above ? below : ((1 - fraction) * below) + (fraction * above);
    }

    /// <summary>The value that sorting would put at an index.</summary>
    public static double AtRank(ReadOnlySpan<double> values, int rank, Workspace workspace) => Neighbours(values, rank, false, workspace).Value;

    /// <summary>The number of sorted values that are at most x.</summary>
    [MethodImpl(Simd.Inline)]
    public static int CountUpTo(ReadOnlySpan<double> sorted, double x)
    {
        // The last few comparisons do not wait for each other.
        int below = 0, length = sorted.Length;
        for (; length > 8; length -= length / 2) below += (length / 2) & -(sorted[below + (length / 2) - 1] <= x ? 1 : 0);
        foreach (double value in sorted.Slice(below, length)) below += value <= x ? 1 : 0;
        return below;
    }

    private static (double Value, double Next) Neighbours(ReadOnlySpan<double> values, int rank, bool withNext, Workspace workspace)
    {
        int last = withNext ? rank + 1 : rank;
        Guard.Range(rank, last - rank + 1, values.Length);
        using Workspace.Frame frame = workspace.Enter();
        Span<double> kept = workspace.Doubles(values.Length);
        (int below, int count) = values.Length >= WorthSampling ? Bracket(values, rank, kept) : (0, 0);
        if (rank < below || last >= below + count)
        {
            values.CopyTo(kept);
            (below, count) = (0, values.Length);
        }

        double value = Select(kept[..count], rank - below), next = double.PositiveInfinity;
        if (!withNext) return (value, value);
        foreach (double larger in kept[(rank - below + 1)..count]) next = double.MinNative(next, larger);
        return (value, next);
    }

    /// <summary>Keeps the values between two order statistics of a sample that very likely enclose the rank (Floyd and Rivest, 1975).</summary>
    [MethodImpl(Hot)]
    private static (int Below, int Count) Bracket(ReadOnlySpan<double> values, int rank, Span<double> kept)
    {
        int n = values.Length;
        Span<double> sample = kept[..(int)Math.Pow(n, 2.0 / 3)];
        var random = new SeededRandom((ulong)n);
        foreach (ref double value in sample) value = values[random.Next(n)];
        double share = (double)rank / n, margin = 2 + (2.5 * Math.Sqrt(sample.Length * share * (1 - share)));
        int first = (int)Math.Floor((share * sample.Length) - margin), last = (int)((share * sample.Length) + margin);
        double high = last < sample.Length ? Select(sample, last) : double.PositiveInfinity;
        double low = first >= 0 ? Select(sample[..Math.Min(last, sample.Length)], first) : double.NegativeInfinity;

        ref double source = ref Start(values), target = ref Start(kept);
        Vector<long> belowByLane = default;
        nint i = 0, count = 0;
        for (; i <= n - Width; i += Width)
        {
            Vector<double> lanes = Load(ref source, i);
            Vector<long> under = Vector.LessThan(lanes, new(low)), inside = Vector.AndNot(Vector.LessThanOrEqual(lanes, new(high)), under);
            belowByLane -= under;
            for (int lane = 0; lane < Width; lane += 2)
            {
                At(ref target, count) = At(ref source, i + lane);
                count -= (nint)inside[lane];
                At(ref target, count) = At(ref source, i + lane + 1);
                count -= (nint)inside[lane + 1];
            }
        }

        int below = (int)Vector.Sum(belowByLane);
        foreach (double value in values[(int)i..])
        {
            if (value < low) below++;
            else if (value <= high) kept[(int)count++] = value;
        }

        return (below, (int)count);
    }

    /// <summary>Quickselect: puts the value of a rank in its place, with none larger before it and none smaller after.</summary>
    [MethodImpl(Hot)]
    private static double Select(Span<double> values, int rank)
    {
        var random = new SeededRandom((ulong)values.Length);
        while (values.Length > WorthPartitioning)
        {
            double a = values[random.Next(values.Length)], b = values[random.Next(values.Length)], c = values[random.Next(values.Length)];
            double pivot = double.MaxNative(double.MinNative(a, b), double.MinNative(double.MaxNative(a, b), c));
            int smaller = Partition(values, pivot);
            if (rank < smaller)
            {
                values = values[..smaller];
                continue;
            }

            // When the pivot is the least value, its ties are split off instead, so that every round makes progress.
            if (smaller == 0)
            {
                smaller = pivot < double.PositiveInfinity ? Partition(values, Math.BitIncrement(pivot)) : values.Length;
                if (rank < smaller) return pivot;
            }

            values = values[smaller..];
            rank -= smaller;
        }

        values.Sort();
        return values[rank];
    }

    /// <summary>Moves the values below the pivot to the front and counts them, without a branch to mispredict.</summary>
    [MethodImpl(Hot)]
    private static int Partition(Span<double> values, double pivot)
    {
        ref double start = ref Start(values);
        nint smaller = 0;
        for (nint i = 0; i < values.Length; i++)
        {
            double value = At(ref start, i);
            At(ref start, i) = At(ref start, smaller);
            At(ref start, smaller) = value;
            smaller += value < pivot ? 1 : 0;
        }

        return (int)smaller;
    }
}
