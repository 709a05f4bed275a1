using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>Copies a block of an operand into a tile's panels: one vector's width of columns, row after row, padded with zeros.</summary>
internal static class Packing<TTile, T> where TTile : ITile<T> where T : unmanaged
{
    private const int RowsAhead = 4;

    /// <summary>The distance between panels. The extra cache line keeps panels from sharing cache sets.</summary>
    [MethodImpl(Inline)]
    public static int PanelLength(int depth)
    {
        int line = 64 / Unsafe.SizeOf<T>();
        return ((depth * TTile.Lanes) + (2 * line) - 1) & -line;
    }

    /// <summary>Enough panels for whole tiles in both directions.</summary>
    [MethodImpl(Inline)]
    public static int PanelCount(int columns)
    {
        int step = MicroKernel.Height * Math.Max(TTile.Lanes, TTile.Columns);
        return (columns + step - 1) / step * step / TTile.Lanes;
    }

    /// <summary>Packs rows [top, top + depth) of some columns.</summary>
    [MethodImpl(Hot)]
    public static void Pack(in Operand source, int top, int depth, int first, int columns, Span<T> panels)
    {
        int length = PanelLength(depth);
        for (int panel = LeadingPanels(source, top, depth, first, columns, panels); panel < PanelCount(columns); panel++)
        {
            Span<T> target = panels.Slice(panel * length, length);
            int done = panel * TTile.Lanes, lanes = Math.Clamp(columns - done, 0, TTile.Lanes);
            if (lanes < TTile.Lanes) target.Clear();
            Panel(source, top, depth, first + done, lanes, ref target[0]);
        }
    }

    /// <summary>If rows are contiguous, packs all the whole panels at once, so that each row is read once, in order. Returns their number.</summary>
    [MethodImpl(Hot)]
    private static int LeadingPanels(in Operand source, int top, int depth, int first, int columns, Span<T> panels)
    {
        int count = Math.Min(columns, source.MatrixColumns - first) / TTile.Lanes, width = count * TTile.Lanes;
        if (count <= 0 || source.Matrix.ColumnStride != 1 || !source.ColumnList.IsEmpty) return 0;
        ReadOnlySpan<int> rows = source.RowList;
        ReadOnlySpan<double> scales = source.RowScales, shifts = source.Shifts.IsEmpty ? default : source.Shifts.Slice(first, width);
        nint length = PanelLength(depth);
        for (int i = 0; i < depth; i++)
        {
            int row = rows.IsEmpty ? top + i : rows[top + i];
            ref double from = ref source.Matrix.At(row, first);
            ref T to = ref Unsafe.Add(ref MemoryMarshal.GetReference(panels), (nint)i * TTile.Lanes);
            nint ahead = rows.IsEmpty ? RowsAhead * (nint)source.Matrix.RowStride : 0;
            for (nint j = 0; ahead != 0 && j < width; j += 8) Prefetch(ref from, ahead + j);
            Vector<double> scale = new(scales.IsEmpty ? 1 : scales[row]);
            for (nuint j = 0; j < (nuint)width; j += (nuint)Width)
            {
                Vector<double> values = shifts.IsEmpty ? Load(ref from, (nint)j) : Load(ref from, (nint)j) - Load(ref Start(shifts), (nint)j);
                Narrowing.Lanes(values * scale, ref Unsafe.Add(ref to, (j / (nuint)TTile.Lanes * (nuint)length) + (j % (nuint)TTile.Lanes)));
            }
        }

        return count;
    }

    /// <summary>Fills some lanes of one panel, as many at a time as the processor can transpose.</summary>
    [MethodImpl(Inline)]
    private static void Panel(in Operand source, int top, int depth, int first, int lanes, ref T panel)
    {
        int lane = 0, contiguous = source.Matrix.RowStride == 1 ? Math.Min(lanes, source.MatrixColumns - first) : 0;
        for (; Avx.IsSupported && lane + 4 <= contiguous; lane += 4) FromFourColumns(source, top, depth, first + lane, ref Unsafe.Add(ref panel, lane));
        for (; lane + 2 <= contiguous; lane += 2) FromTwoColumns(source, top, depth, first + lane, ref Unsafe.Add(ref panel, lane));
        for (; lane < lanes; lane++) FromColumn(source, top, depth, first + lane, ref Unsafe.Add(ref panel, lane));
    }

    [MethodImpl(Hot)]
    private static void FromFourColumns(in Operand source, int top, int depth, int first, ref T panel)
    {
        Vector256<double> shift = source.Shifts.IsEmpty ? default : Vector256.Create(source.Shifts[first..]);
        ReadOnlySpan<int> rows = source.RowList;
        ReadOnlySpan<double> scales = source.RowScales;
        ref double a = ref ColumnStart(source, first), b = ref ColumnStart(source, first + 1);
        ref double c = ref ColumnStart(source, first + 2), d = ref ColumnStart(source, first + 3);
        int i = 0;
        for (; rows.IsEmpty && i < depth - 1; i += 2)
        {
            nuint row = (nuint)(top + i);
            var ac = Vector256.Create(Vector128.LoadUnsafe(ref a, row), Vector128.LoadUnsafe(ref c, row));
            var bd = Vector256.Create(Vector128.LoadUnsafe(ref b, row), Vector128.LoadUnsafe(ref d, row));
            Vector256<double> upper = Avx.UnpackLow(ac, bd) - shift, lower = Avx.UnpackHigh(ac, bd) - shift;
            if (!scales.IsEmpty) (upper, lower) = (upper * scales[top + i], lower * scales[top + i + 1]);
            Narrowing.Four(upper, ref Unsafe.Add(ref panel, (nint)i * TTile.Lanes));
            Narrowing.Four(lower, ref Unsafe.Add(ref panel, ((nint)i + 1) * TTile.Lanes));
        }

        for (; i < depth; i++)
        {
            int row = rows.IsEmpty ? top + i : rows[top + i];
            Vector256<double> values = Vector256.Create(At(ref a, row), At(ref b, row), At(ref c, row), At(ref d, row)) - shift;
            Narrowing.Four(scales.IsEmpty ? values : values * scales[row], ref Unsafe.Add(ref panel, (nint)i * TTile.Lanes));
        }
    }

    [MethodImpl(Hot)]
    private static void FromTwoColumns(in Operand source, int top, int depth, int first, ref T panel)
    {
        Vector128<double> shift = source.Shifts.IsEmpty ? default : Vector128.Create(source.Shifts[first..]);
        ReadOnlySpan<int> rows = source.RowList;
        ReadOnlySpan<double> scales = source.RowScales;
        ref double a = ref ColumnStart(source, first), b = ref ColumnStart(source, first + 1);
        for (int i = 0; i < depth; i++)
        {
            int row = rows.IsEmpty ? top + i : rows[top + i];
            Vector128<double> values = Vector128.Create(At(ref a, row), At(ref b, row)) - shift;
            Narrowing.Two(scales.IsEmpty ? values : values * scales[row], ref Unsafe.Add(ref panel, (nint)i * TTile.Lanes));
        }
    }

    [MethodImpl(Hot)]
    private static void FromColumn(in Operand source, int top, int depth, int column, ref T lane)
    {
        double one = 1;
        int extra = column - source.MatrixColumns;
        bool isOnes = extra == source.Extra.Columns;
        scoped ref double origin = ref extra < 0 ? ref ColumnStart(source, column) : ref isOnes ? ref one : ref source.Extra.At(0, extra);
        nint stride = extra < 0 ? source.Matrix.RowStride : isOnes ? 0 : source.Extra.RowStride;
        double shift = column < source.Shifts.Length ? source.Shifts[column] : 0;
        ReadOnlySpan<int> rows = source.RowList;
        ReadOnlySpan<double> scales = source.RowScales;
        if (rows.IsEmpty && scales.IsEmpty)
        {
            for (nint i = 0, at = top * stride; i < depth; i++, at += stride)
                Narrowing.One(At(ref origin, at) - shift, ref Unsafe.Add(ref lane, i * TTile.Lanes));
            return;
        }

        for (int i = 0; i < depth; i++)
        {
            int row = rows.IsEmpty ? top + i : rows[top + i];
            double value = At(ref origin, row * stride) - shift;
            Narrowing.One(scales.IsEmpty ? value : value * scales[row], ref Unsafe.Add(ref lane, (nint)i * TTile.Lanes));
        }
    }

    [MethodImpl(Inline)]
    private static ref double ColumnStart(in Operand source, int column) =>
        ref source.Matrix.At(0, source.ColumnList.IsEmpty ? column : source.ColumnList[column]);
}
