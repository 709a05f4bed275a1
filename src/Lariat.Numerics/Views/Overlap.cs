using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>Finds whether two matrices share an entry. Blocks of one matrix that only interleave in memory do not.</summary>
internal static class Overlap
{
    [MethodImpl(Simd.Inline)]
    public static bool Exists(in MatrixView a, in MatrixView b)
    {
        long gap = Unsafe.ByteOffset(ref b.At(0, 0), ref a.At(0, 0)) / sizeof(double);
        return gap <= Reach(b) && -gap <= Reach(a) && ShareAnEntry(a, b, gap);
    }

    /// <exception cref="ArgumentException">The two share an entry.</exception>
    [MethodImpl(Simd.Inline)]
    public static void Refuse(
        in MatrixView destination, in MatrixView source, [CallerArgumentExpression(nameof(destination))] string written = "",
        [CallerArgumentExpression(nameof(source))] string read = "")
    {
        if (Exists(destination, source)) Guard.ThrowShared(written, read);
    }

    /// <inheritdoc cref="Refuse(in MatrixView, in MatrixView, string, string)"/>
    [MethodImpl(Simd.Inline)]
    public static void Refuse(
        ReadOnlySpan<double> destination, in MatrixView source, [CallerArgumentExpression(nameof(destination))] string written = "",
        [CallerArgumentExpression(nameof(source))] string read = "") => Refuse(MatrixView.FromColumn(destination), source, written, read);

    /// <summary>The distance from the first entry to the last.</summary>
    [MethodImpl(Simd.Inline)]
    private static long Reach(in MatrixView x) => ((x.Rows - 1L) * x.RowStride) + ((x.Columns - 1L) * x.ColumnStride);

    /// <summary>The same entries, with the shorter stride down the columns.</summary>
    private static MatrixView AlongMemory(MatrixView x) => x.Columns == 1 || (x.Rows > 1 && x.RowStride <= x.ColumnStride) ? x : x.Transpose();

    /// <summary>Tries each run of neighbouring entries of a, whose first entry lies <paramref name="gap"/> after b's.</summary>
    private static bool ShareAnEntry(MatrixView a, MatrixView b, long gap)
    {
        if (a.Rows == 0 || a.Columns == 0 || b.Rows == 0 || b.Columns == 0) return false;
        a = AlongMemory(a);
        b = AlongMemory(b);
        int run = a.HasContiguousColumns ? a.Rows : 1;
        for (long j = 0; j < a.Columns; j++)
        {
            for (long i = 0; i < a.Rows; i += run)
            {
                long first = gap + (i * a.RowStride) + (j * a.ColumnStride);
                if (HasEntryBetween(b, first, first + run - 1)) return true;
            }
        }

        return false;
    }

    private static bool HasEntryBetween(in MatrixView x, long first, long last)
    {
        long height = (x.Rows - 1L) * x.RowStride;
        for (long j = StepsToReach(first - height, x.ColumnStride); j < x.Columns && j * x.ColumnStride <= last; j++)
        {
            long top = j * x.ColumnStride, i = StepsToReach(first - top, x.RowStride);
            if (i < x.Rows && top + (i * x.RowStride) <= last) return true;
        }

        return false;
    }

    private static long StepsToReach(long distance, int stride) => distance <= 0 ? 0 : stride == 0 ? int.MaxValue : ((distance - 1) / stride) + 1;
}
