using System.Buffers;

namespace Lariat;

/// <summary>Gives the rows of a matrix in any layout as spans, each valid until the next is asked for.</summary>
internal readonly ref struct RowReader(MatrixView x) : IDisposable
{
    private readonly MatrixView _rows = x.Transpose();
    private readonly double[]? _buffer = x.HasContiguousRows ? null : ArrayPool<double>.Shared.Rent(x.Columns);

    public ReadOnlySpan<double> this[int row]
    {
        get
        {
            if (_buffer is null) return _rows.Column(row);
            Guard.Range(row, 1, _rows.Columns);
            for (int j = 0; j < _rows.Rows; j++) _buffer[j] = _rows.At(j, row);
            return _buffer.AsSpan(0, _rows.Rows);
        }
    }

    public void Dispose()
    {
        if (_buffer is not null) ArrayPool<double>.Shared.Return(_buffer);
    }
}
