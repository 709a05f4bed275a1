namespace Lariat.Numerics;

/// <summary>A column-major matrix that owns its memory.</summary>
public sealed class Matrix
{
    private readonly double[] _data;

    /// <summary>A matrix of zeros.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A size is negative, or there are more entries than an array can hold.</exception>
    public Matrix(int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((long)rows * columns, Array.MaxLength);
        (Rows, Columns, _data) = (rows, columns, new double[rows * columns]);
    }

    /// <summary>A copy of another matrix.</summary>
    public Matrix(MatrixView source) : this(source.Rows, source.Columns) => source.CopyTo(Span);

    /// <inheritdoc cref="MatrixView.Rows"/>
    public int Rows { get; }

    /// <inheritdoc cref="MatrixView.Columns"/>
    public int Columns { get; }

    /// <summary>The entries, writable.</summary>
    public MatrixSpan Span => MatrixSpan.ColumnMajor(_data, Rows, Columns);

    /// <summary>The entries, read-only.</summary>
    public MatrixView View => Span;

    internal double[] Data => _data;

    /// <inheritdoc cref="MatrixView.this[int, int]"/>
    public ref double this[int row, int column] => ref Span[row, column];

    /// <inheritdoc cref="View"/>
    public static implicit operator MatrixView(Matrix matrix) => matrix.View;

    /// <inheritdoc cref="Span"/>
    public static implicit operator MatrixSpan(Matrix matrix) => matrix.Span;

    /// <summary>One column as a span.</summary>
    public Span<double> Column(int column) => Span.Column(column);
}
