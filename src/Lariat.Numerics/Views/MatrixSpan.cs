using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance;

namespace Lariat.Numerics;

/// <summary>A writable matrix over the caller's memory. Making one copies nothing.</summary>
public readonly ref struct MatrixSpan
{
    private readonly MatrixView _view;

    /// <summary>A matrix whose entry (i, j) is <c>data[i * rowStride + j * columnStride]</c>.</summary>
    /// <exception cref="ArgumentException">A size or stride is negative, or the matrix reaches beyond <paramref name="data"/>.</exception>
    public MatrixSpan(Span<double> data, int rows, int columns, int rowStride, int columnStride) =>
        _view = new(data, rows, columns, rowStride, columnStride);

    private MatrixSpan(MatrixView view) => _view = view;

    /// <inheritdoc cref="MatrixView.Rows"/>
    public int Rows => _view.Rows;

    /// <inheritdoc cref="MatrixView.Columns"/>
    public int Columns => _view.Columns;

    /// <summary>The same memory, read-only.</summary>
    public MatrixView View => _view;

    /// <inheritdoc cref="MatrixView.this[int, int]"/>
    public ref double this[int row, int column] => ref _view.Checked(row, column);

    /// <inheritdoc cref="View"/>
    public static implicit operator MatrixView(MatrixSpan matrix) => matrix._view;

    /// <summary>Views a rectangular array, whose first index is the row.</summary>
    public static implicit operator MatrixSpan(double[,] array) => new((MatrixView)array);

    /// <summary>Views a two-dimensional span.</summary>
    public static implicit operator MatrixSpan(Span2D<double> span) => new((MatrixView)span);

    /// <inheritdoc cref="MatrixView.ColumnMajor"/>
    public static MatrixSpan ColumnMajor(Span<double> data, int rows, int columns) => new(data, rows, columns, 1, rows);

    /// <inheritdoc cref="MatrixView.RowMajor"/>
    public static MatrixSpan RowMajor(Span<double> data, int rows, int columns) => new(data, rows, columns, columns, 1);

    /// <inheritdoc cref="MatrixView.Transpose"/>
    public MatrixSpan Transpose() => new(_view.Transpose());

    /// <inheritdoc cref="MatrixView.Slice"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MatrixSpan Slice(int row, int column, int rows, int columns) => new(_view.Slice(row, column, rows, columns));

    /// <inheritdoc cref="MatrixView.Column"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Column(int column) => _view.WritableColumn(column);

    /// <summary>Sets every entry to zero.</summary>
    public void Clear() => Scale(0);

    /// <summary>Multiplies every entry by a factor; zero also wipes out NaN, as in the BLAS.</summary>
    internal void Scale(double factor)
    {
        if (factor == 1) return;
        MatrixSpan matrix = _view.HasContiguousColumns ? this : Transpose();
        for (int j = 0; j < matrix.Columns; j++)
        {
            if (!matrix._view.HasContiguousColumns)
            {
                for (int i = 0; i < matrix.Rows; i++) matrix[i, j] = factor == 0 ? 0 : factor * matrix[i, j];
            }
            else if (factor == 0) matrix.Column(j).Clear();
            else Vectors.Scale(factor, matrix.Column(j));
        }
    }

    /// <inheritdoc cref="MatrixView.At"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ref double At(int row, int column) => ref _view.At(row, column);
}
