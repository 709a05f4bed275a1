using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>Copies a block of an operand into panels: one vector's width of columns, row after row, padded with zeros.</summary>
internal static class Packing
{
    private const int RowsAhead = 4;
    private static readonly double[] One = [1];

    /// <summary>The distance between panels. The extra cache line keeps panels from sharing cache sets.</summary>
    public static int PanelLength(int depth) => ((depth * Width) + 15) & ~7;

    /// <summary>
    /// If rows are contiguous, packs all the whole panels of some columns at once, so that each row is read once, in order. Returns
    /// the number of panels that it packed.
    /// </summary>
    [MethodImpl(Hot)]
    public static int LeadingPanels(in Operand source, int top, int depth, int first, int columns, Span<double> panels)
    {
        int count = Math.Min(columns, source.MatrixColumns - first) / Width;
        if (count <= 0 || source.Matrix.ColumnStride != 1 || !source.ColumnList.IsEmpty) return 0;
        ReadOnlySpan<int> rows = source.RowList;
        ReadOnlySpan<double> scales = source.RowScales, shifts = source.Shifts.IsEmpty ? default : source.Shifts.Slice(first, count * Width);
        nint length = PanelLength(depth);
        for (int i = 0; i < depth; i++)
        {
            int row = rows.IsEmpty ? top + i : rows[top + i];
            ref double from = ref source.Matrix.At(row, first), to = ref At(ref Start(panels), (nint)i * Width);
            nint ahead = rows.IsEmpty ? RowsAhead * (nint)source.Matrix.RowStride : 0;
            for (nint j = 0; ahead != 0 && j < count * Width; j += 8) Prefetch(ref from, ahead + j);
            Vector<double> scale = new(scales.IsEmpty ? 1 : scales[row]);
            for (nint j = 0, at = 0; j < count * Width; j += Width, at += length)
                Store((shifts.IsEmpty ? Load(ref from, j) : Load(ref from, j) - Load(ref Start(shifts), j)) * scale, ref to, at);
        }

        return count;
    }

    /// <summary>Packs rows [top, top + depth) of the columns from <paramref name="first"/> on into one panel.</summary>
    [MethodImpl(Hot)]
    public static void Panel(in Operand source, int top, int depth, int first, ref double panel)
    {
        if (first + Width <= source.MatrixColumns && Width == 4 && Avx.IsSupported && source.Matrix.RowStride == 1)
        {
            FromFourColumns(source, top, depth, first, ref panel);
        }
        else
        {
            int lanes = Math.Min(Width, source.Columns - first);
            if (lanes < Width) MemoryMarshal.CreateSpan(ref panel, depth * Width).Clear();
            for (int lane = 0; lane < lanes; lane++) FromColumn(source, top, depth, first + lane, ref At(ref panel, lane));
        }
    }

    [MethodImpl(Hot)]
    private static void FromFourColumns(in Operand source, int top, int depth, int first, ref double panel)
    {
        Vector256<double> shift = Shifts(source, first).AsVector256();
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
            upper.StoreUnsafe(ref panel, (nuint)i * 4);
            lower.StoreUnsafe(ref panel, ((nuint)i * 4) + 4);
        }

        for (; i < depth; i++)
        {
            int row = rows.IsEmpty ? top + i : rows[top + i];
            Vector256<double> values = Vector256.Create(At(ref a, row), At(ref b, row), At(ref c, row), At(ref d, row)) - shift;
            (scales.IsEmpty ? values : values * scales[row]).StoreUnsafe(ref panel, (nuint)i * 4);
        }
    }

    [MethodImpl(Hot)]
    private static void FromColumn(in Operand source, int top, int depth, int column, ref double lane)
    {
        int extra = column - source.MatrixColumns;
        bool isOnes = extra == source.Extra.Columns;
        ref double origin = ref extra < 0 ? ref ColumnStart(source, column) : ref isOnes ? ref One[0] : ref source.Extra.At(0, extra);
        nint stride = extra < 0 ? source.Matrix.RowStride : isOnes ? 0 : source.Extra.RowStride;
        double shift = column < source.Shifts.Length ? source.Shifts[column] : 0;
        ReadOnlySpan<int> rows = source.RowList;
        ReadOnlySpan<double> scales = source.RowScales;
        if (rows.IsEmpty && scales.IsEmpty)
        {
            for (nint i = 0, at = top * stride; i < depth; i++, at += stride) At(ref lane, i * Width) = At(ref origin, at) - shift;
            return;
        }

        for (int i = 0; i < depth; i++)
        {
            int row = rows.IsEmpty ? top + i : rows[top + i];
            double value = At(ref origin, row * stride) - shift;
            At(ref lane, (nint)i * Width) = scales.IsEmpty ? value : value * scales[row];
        }
    }

    [MethodImpl(Inline)]
    private static ref double ColumnStart(in Operand source, int column) =>
        ref source.Matrix.At(0, source.ColumnList.IsEmpty ? column : source.ColumnList[column]);

    [MethodImpl(Inline)]
    private static Vector<double> Shifts(in Operand source, int first) => source.Shifts.IsEmpty ? default : new(source.Shifts[first..]);
}
