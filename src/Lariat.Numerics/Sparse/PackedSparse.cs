using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>
/// Compressed columns as the kernels want them: each column is cut into tiles of rows, and each such segment is padded to whole groups
/// with zeros in its last row. The indices are a private copy, checked as they were packed, so the kernels trust them.
/// </summary>
internal abstract class PackedSparse
{
    public const int Group = 4;

    /// <summary>Where each segment starts, column after column, and last the end.</summary>
    protected int[] Starts = [];

    protected int Tiles { get; private set; }

    protected int TileShift { get; private set; }

    /// <summary>The entries of a column, padding included.</summary>
    [MethodImpl(Inline)]
    public int Length(int column) => Starts[(column + 1) * Tiles] - Starts[column * Tiles];

    /// <summary>Copies a matrix whose indices have been checked, in tiles of 2 to the power <paramref name="tileShift"/> rows.</summary>
    public void Load(SparseMatrix matrix, int tileShift)
    {
        (TileShift, Tiles) = (tileShift, (Math.Max(matrix.Rows - 1, 0) >> tileShift) + 1);
        Buffers.Sized(ref Starts, checked((matrix.Columns * Tiles) + 1));
        Pack(matrix);
    }

    /// <summary>Adds each column, times its coefficient, to one of some vectors over the rows, which the columns' numbers take in turn.</summary>
    /// <remarks>The number of vectors must be a power of two.</remarks>
    public abstract void Scatter(ReadOnlySpan<int> columns, int first, ReadOnlySpan<double> coefficients, int top, MatrixSpan sums);

    /// <summary>sumsₖ ← (column k)ᵀrows, or the same with the column's entries squared.</summary>
    public abstract void Gather(ReadOnlySpan<int> columns, int first, int top, ReadOnlySpan<double> rows, bool squared, Span<double> sums);

    /// <inheritdoc cref="ColumnBlock.Read"/>
    public abstract void Read(int column, double shift, in ChosenRows rows, Span<double> destination);

    /// <inheritdoc cref="ColumnMatrix.List"/>
    public abstract int List(int column, double factor, Span<int> rows, Span<float> values);

    /// <summary>Lists the entries that are not zero by rows, in the order of their columns.</summary>
    public abstract void Transpose(int columns, Span<int> rowStarts, ref int[] columnIndices, ref double[] values);

    protected abstract void Pack(SparseMatrix matrix);
}

/// <inheritdoc/>
/// <typeparam name="TRow">ushort or int.</typeparam>
/// <typeparam name="TValue">float or double.</typeparam>
internal sealed class PackedSparse<TRow, TValue> : PackedSparse where TRow : unmanaged, IComparable<TRow> where TValue : unmanaged
{
    private TRow[] _rows = [];
    private TValue[] _values = [];
    private int _rowCount;

    [MethodImpl(Hot)]
    public override void Scatter(ReadOnlySpan<int> columns, int first, ReadOnlySpan<double> coefficients, int top, MatrixSpan sums)
    {
        (int firstTile, int endTile) = TilesOf(top, sums.Rows);
        ReadOnlySpan<int> starts = Starts;
        ref TRow indices = ref MemoryMarshal.GetArrayDataReference(_rows);
        ref TValue values = ref MemoryMarshal.GetArrayDataReference(_values);
        ref double corner = ref sums.At(0, 0);
        nint skipped = top, lastVector = sums.Columns - 1, stride = sums.View.ColumnStride;
        for (int k = 0, tiles = Tiles; k < columns.Length; k++)
        {
            int segment = (columns[k] - first) * tiles;
            double coefficient = coefficients[k];
            ref double result = ref At(ref corner, (columns[k] & lastVector) * stride);
            nint at = starts[segment + firstTile], ahead = starts[((columns[Math.Min(k + 2, columns.Length - 1)] - first) * tiles) + firstTile] - at;
            for (nint end = starts[segment + endTile]; at < end; at += Group)
            {
                // Chosen columns lie apart, where the processor would not look for them.
                Prefetch(ref values, at + ahead);
                Prefetch(ref indices, at + ahead);
                Vector256<double> terms = Widening.Four(ref Unsafe.Add(ref values, at)) * coefficient;
                Vector128<double> low = terms.GetLower(), high = terms.GetUpper();

                // Every load comes before the stores, since a processor may hold a load back until it knows where earlier stores go.
                nint a = Row(ref indices, at) - skipped, b = Row(ref indices, at + 1) - skipped,
                    c = Row(ref indices, at + 2) - skipped, d = Row(ref indices, at + 3) - skipped;
                low += Vector128.Create(At(ref result, a), At(ref result, b));
                high += Vector128.Create(At(ref result, c), At(ref result, d));

                // Padding repeats a row with a zero, so the real entry is stored last.
                At(ref result, d) = high.GetElement(1);
                At(ref result, c) = high.ToScalar();
                At(ref result, b) = low.GetElement(1);
                At(ref result, a) = low.ToScalar();
            }
        }
    }

    [MethodImpl(Hot)]
    public override void Gather(ReadOnlySpan<int> columns, int first, int top, ReadOnlySpan<double> rows, bool squared, Span<double> sums)
    {
        (int firstTile, int endTile) = TilesOf(top, rows.Length);
        ReadOnlySpan<int> starts = Starts;
        ref TRow indices = ref MemoryMarshal.GetArrayDataReference(_rows);
        ref TValue values = ref MemoryMarshal.GetArrayDataReference(_values);
        ref double vector = ref Start(rows);
        nint skipped = top;
        for (int k = 0, tiles = Tiles; k < columns.Length; k++)
        {
            int segment = (columns[k] - first) * tiles;
            Vector256<double> sum = default;
            for (nint at = starts[segment + firstTile], end = starts[segment + endTile]; at < end; at += Group)
            {
                var picked = Vector256.Create(
                    At(ref vector, Row(ref indices, at) - skipped), At(ref vector, Row(ref indices, at + 1) - skipped),
                    At(ref vector, Row(ref indices, at + 2) - skipped), At(ref vector, Row(ref indices, at + 3) - skipped));
                Vector256<double> entries = Widening.Four(ref Unsafe.Add(ref values, at));
                sum += squared ? picked * entries * entries : picked * entries;
            }

            sums[k] = Vector256.Sum(sum);
        }
    }

    [MethodImpl(Hot)]
    public override void Read(int column, double shift, in ChosenRows rows, Span<double> destination)
    {
        ReadOnlySpan<TRow> indices = _rows.AsSpan(Starts[column * Tiles], Length(column));
        ref TRow index = ref MemoryMarshal.GetReference(indices);
        ref TValue value = ref MemoryMarshal.GetReference(_values.AsSpan(Starts[column * Tiles]));
        destination.Fill(-shift);
        if (rows.List.IsEmpty)
        {
            for (int at = FirstFrom(indices, rows.Top); at < indices.Length && Row(ref index, at) < rows.Top + rows.Count; at++)
                destination[(int)Row(ref index, at) - rows.Top] += Widening.One(ref value, at);
            return;
        }

        for (int i = 0; i < rows.Count; i++)
        {
            int at = FirstFrom(indices, rows[i]);
            if (at < indices.Length && Row(ref index, at) == rows[i]) destination[i] += Widening.One(ref value, at);
        }
    }

    [MethodImpl(Hot)]
    public override int List(int column, double factor, Span<int> rows, Span<float> values)
    {
        ref TRow index = ref MemoryMarshal.GetArrayDataReference(_rows);
        ref TValue value = ref MemoryMarshal.GetArrayDataReference(_values);
        nint start = Starts[column * Tiles];
        int count = Length(column);
        while (count > 0 && Widening.One(ref value, start + count - 1) == 0) count--;
        for (int e = 0; e < count; e++)
        {
            rows[e] = (int)Row(ref index, start + e);
            values[e] = (float)(factor * Widening.One(ref value, start + e));
        }

        return count;
    }

    [MethodImpl(Hot)]
    public override void Transpose(int columns, Span<int> rowStarts, ref int[] columnIndices, ref double[] values)
    {
        ref TRow index = ref MemoryMarshal.GetArrayDataReference(_rows);
        ref TValue value = ref MemoryMarshal.GetArrayDataReference(_values);
        rowStarts.Clear();
        for (int at = 0; at < Starts[columns * Tiles]; at++) rowStarts[(int)Row(ref index, at)] += Widening.One(ref value, at) != 0 ? 1 : 0;
        for (int row = 1; row < rowStarts.Length; row++) rowStarts[row] += rowStarts[row - 1];
        Span<int> byRow = Buffers.Sized(ref columnIndices, rowStarts[^1]);
        Span<double> entries = Buffers.Sized(ref values, rowStarts[^1]);
        for (int column = columns - 1; column >= 0; column--)
        {
            for (int at = Starts[column * Tiles], end = at + Length(column); at < end; at++)
            {
                if (Widening.One(ref value, at) == 0) continue;
                int place = --rowStarts[(int)Row(ref index, at)];
                byRow[place] = column;
                entries[place] = Widening.One(ref value, at);
            }
        }
    }

    [MethodImpl(Hot)]
    protected override void Pack(SparseMatrix matrix)
    {
        ReadOnlySpan<int> columnStarts = matrix.ColumnStarts, rows = matrix.RowIndices;
        ReadOnlySpan<double> values = matrix.Values;
        int room = checked((int)(values.Length + ((Group - 1) * Math.Min(values.Length, (long)matrix.Columns * Tiles)))), at = 0, shift = TileShift;
        Span<TRow> packedRows = Buffers.Sized(ref _rows, room);
        Span<TValue> packedValues = Buffers.Sized(ref _values, room);
        _rowCount = matrix.Rows;
        for (int column = 0, segment = 0; column < matrix.Columns; column++)
        {
            for (int tile = 0, entry = columnStarts[column], end = columnStarts[column + 1]; tile < Tiles; tile++)
            {
                Starts[segment++] = at;

                // Each index is read once and tested here, whatever another thread does to the caller's arrays.
                for (int row; entry < end && (row = rows[entry]) >> shift == tile && row < matrix.Rows; entry++, at++)
                {
                    packedRows[at] = AsRow(row);
                    packedValues[at] = typeof(TValue) == typeof(float) ? Unsafe.BitCast<float, TValue>((float)values[entry])
                        : Unsafe.BitCast<double, TValue>(values[entry]);
                }

                for (; at % Group != 0; at++) (packedRows[at], packedValues[at]) = (packedRows[at - 1], default);
            }
        }

        Starts[matrix.Columns * Tiles] = at;
    }

    [MethodImpl(Inline)]
    private static nint Row(ref TRow indices, nint at) => typeof(TRow) == typeof(ushort)
        ? Unsafe.As<TRow, ushort>(ref Unsafe.Add(ref indices, at)) : Unsafe.As<TRow, int>(ref Unsafe.Add(ref indices, at));

    [MethodImpl(Inline)]
    private static TRow AsRow(int row) => typeof(TRow) == typeof(ushort) ? Unsafe.BitCast<ushort, TRow>((ushort)row) : Unsafe.BitCast<int, TRow>(row);

    /// <summary>The first place whose row is not below the given one.</summary>
    private static int FirstFrom(ReadOnlySpan<TRow> indices, int row)
    {
        int low = 0;
        for (int high = indices.Length; low < high;)
        {
            int middle = (low + high) >>> 1;
            if (Row(ref MemoryMarshal.GetReference(indices), middle) < row) low = middle + 1;
            else high = middle;
        }

        return low;
    }

    /// <summary>This is the check that keeps the kernels within the rows that they are given.</summary>
    private (int First, int End) TilesOf(int top, int count)
    {
        int end = top + count, mask = (1 << TileShift) - 1;
        if ((top & mask) != 0 || (end != _rowCount && (end & mask) != 0)) throw new InvalidOperationException("A pass must cover whole tiles of rows.");
        return (top >> TileShift, end == _rowCount ? Tiles : end >> TileShift);
    }
}
