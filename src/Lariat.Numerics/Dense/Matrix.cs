using System.Numerics;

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

    /// <summary>A copy of rows of any type of number, such as a <c>double[][]</c> or a <c>List&lt;float[]&gt;</c>.</summary>
    /// <exception cref="ArgumentException">A row is null, or the rows differ in length.</exception>
    public static Matrix FromRows<T>(IReadOnlyList<T[]> rows) where T : INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        var matrix = new Matrix(rows.Count, rows.Count == 0 ? 0 : rows[0]?.Length ?? 0);
        for (int i = 0; i < rows.Count; i++)
        {
            T[]? row = rows[i];
            if (row?.Length != matrix.Columns)
                throw new ArgumentException(row is null ? $"rows[{i}] is null." : $"rows[{i}] has {row.Length} values, but rows[0] has {matrix.Columns}.",
                    nameof(rows));
            for (int j = 0; j < row.Length; j++) matrix._data[(j * matrix.Rows) + i] = double.CreateTruncating(row[j]);
        }

        return matrix;
    }

    /// <summary>A copy of an array of any type of number, such as a <c>float[,]</c>.</summary>
    public static Matrix From<T>(T[,] array) where T : INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(array);
        var matrix = new Matrix(array.GetLength(0), array.GetLength(1));
        (int top, int left) = (array.GetLowerBound(0), array.GetLowerBound(1));
        for (int i = 0; i < matrix.Rows; i++)
        {
            for (int j = 0; j < matrix.Columns; j++) matrix._data[(j * matrix.Rows) + i] = double.CreateTruncating(array[top + i, left + j]);
        }

        return matrix;
    }

    /// <summary>One column as a span.</summary>
    public Span<double> Column(int column) => Span.Column(column);
}
