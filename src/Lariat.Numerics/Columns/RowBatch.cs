using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>Some rows of an operand, shifted and scaled: its dense columns as a matrix, and each row's other entries as a list.</summary>
internal readonly ref struct RowBatch(MatrixSpan dense, Span<int> starts, Span<int> ends, Span<int> positions, Span<double> values)
{
    private readonly Span<int> _starts = starts;
    private readonly Span<int> _ends = ends;
    private readonly Span<int> _positions = positions;
    private readonly Span<double> _values = values;

    /// <summary>Column-major, with a column for each of <see cref="RowBatches.DensePositions"/>.</summary>
    public MatrixSpan Dense { get; } = dense;

    public int Rows => Dense.Rows;

    /// <summary>The rising positions of a row's listed entries.</summary>
    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<int> Positions(int row) => _positions[_starts[row].._ends[row]];

    [MethodImpl(Simd.Inline)]
    public Span<double> Values(int row) => _values[_starts[row].._ends[row]];

    /// <summary>Multiplies every row's listed entries by its scale.</summary>
    [MethodImpl(Simd.Hot)]
    public void Scale(ReadOnlySpan<double> scales)
    {
        Span<double> values = _values;
        for (int i = 0; i < scales.Length; i++)
        {
            for (int at = _starts[i], end = _ends[i]; at < end; at++) values[at] *= scales[i];
        }
    }

    /// <summary>Appends to each row the entry that its code names, if it has one.</summary>
    [MethodImpl(Simd.Hot)]
    public void AppendCoded(ReadOnlySpan<int> codes, ReadOnlySpan<double> entries, ReadOnlySpan<int> positionOfCode)
    {
        Span<int> ends = _ends[..codes.Length], positions = _positions;
        Span<double> values = _values;
        for (int i = 0; i < codes.Length; i++)
        {
            int at = ends[i], absent = codes[i] >> 31, position = positionOfCode[codes[i] & ~absent] | absent;
            positions[at] = position;
            values[at] = entries.IsEmpty ? 1 : entries[i];
            ends[i] = at + 1 + (position >> 31);
        }
    }

    /// <summary>An entry whose position is negative is passed over.</summary>
    [MethodImpl(Simd.Inline)]
    public void Append(int row, int position, double value)
    {
        int at = _ends[row];
        _positions[at] = position;
        _values[at] = value;
        _ends[row] = at + 1 + (position >> 31);
    }
}
