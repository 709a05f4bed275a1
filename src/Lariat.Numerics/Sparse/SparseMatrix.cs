namespace Lariat.Numerics;

/// <summary>A matrix in compressed sparse columns over the caller's arrays, which must not change during a call that uses it.</summary>
public sealed class SparseMatrix
{
    private readonly ReadOnlyMemory<int> _columnStarts;
    private readonly ReadOnlyMemory<int> _rowIndices;
    private readonly ReadOnlyMemory<double> _values;

    /// <summary>Views compressed columns, as SciPy's <c>csc_matrix</c> and R's <c>dgCMatrix</c> store them. Nothing is copied.</summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columnStarts">Where each column's entries start, from 0, and last the number of entries.</param>
    /// <param name="rowIndices">Each entry's row, from 0, increasing within a column.</param>
    /// <param name="values">Each entry's value.</param>
    /// <exception cref="ArgumentException">The arrays do not describe such a matrix; the message names the place.</exception>
    public SparseMatrix(int rows, ReadOnlyMemory<int> columnStarts, ReadOnlyMemory<int> rowIndices, ReadOnlyMemory<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        Guard.Size(values.Length, rowIndices.Length);
        (Rows, _columnStarts, _rowIndices, _values) = (rows, columnStarts, rowIndices, values);
        CheckIndices();
    }

    /// <inheritdoc cref="MatrixView.Rows"/>
    public int Rows { get; }

    /// <inheritdoc cref="MatrixView.Columns"/>
    public int Columns => _columnStarts.Length - 1;

    /// <summary>Where each column's entries start, and last the number of entries.</summary>
    public ReadOnlySpan<int> ColumnStarts => _columnStarts.Span;

    /// <summary>Each entry's row.</summary>
    public ReadOnlySpan<int> RowIndices => _rowIndices.Span;

    /// <summary>Each entry's value.</summary>
    public ReadOnlySpan<double> Values => _values.Span;

    /// <inheritdoc cref="ColumnBlock.SparseRows"/>
    internal static SparseMatrix FromRows(int columns, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> columnIndices, ReadOnlySpan<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        Guard.Size(values.Length, columnIndices.Length);
        if (rowStarts.IsEmpty || rowStarts[0] != 0 || rowStarts[^1] != values.Length)
            throw new ArgumentException($"rowStarts must run from 0 to the number of entries, {values.Length}.", nameof(rowStarts));
        if (columnIndices.IndexOfAnyExceptInRange(0, columns - 1) is >= 0 and int bad)
            throw new ArgumentException($"columnIndices[{bad}] is {columnIndices[bad]}, but must be from 0 to {columns - 1}.", nameof(columnIndices));

        int[] starts = new int[columns + 1], rows = new int[values.Length];
        double[] sorted = new double[values.Length];
        foreach (int column in columnIndices) starts[column + 1]++;
        for (int j = 0; j < columns; j++) starts[j + 1] += starts[j];
        int[] next = [.. starts];
        for (int row = 0; row + 1 < rowStarts.Length; row++)
        {
            if (rowStarts[row + 1] < rowStarts[row] || rowStarts[row + 1] > values.Length)
                throw new ArgumentException($"rowStarts[{row + 1}] is {rowStarts[row + 1]}, out of order.", nameof(rowStarts));
            for (int entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++)
            {
                int column = columnIndices[entry], at = next[column]++;
                if (at > starts[column] && rows[at - 1] == row) throw new ArgumentException($"Row {row} has column {column} twice.", nameof(columnIndices));
                (rows[at], sorted[at]) = (row, values[entry]);
            }
        }

        return new(rowStarts.Length - 1, starts, rows, sorted);
    }

    /// <summary>The column that an entry lies in.</summary>
    internal int ColumnOf(int entry)
    {
        int column = 0;
        while (ColumnStarts[column + 1] <= entry) column++;
        return column;
    }

    /// <summary>Each fit checks the indices again: the caller may have refilled the arrays.</summary>
    internal void CheckIndices()
    {
        ReadOnlySpan<int> starts = ColumnStarts, indices = RowIndices;
        if (starts.IsEmpty || starts[0] != 0 || starts[^1] != indices.Length)
            throw new ArgumentException($"columnStarts must run from 0 to the number of entries, {indices.Length}.");
        for (int j = 0; j + 1 < starts.Length; j++)
        {
            if (starts[j + 1] < starts[j] || starts[j + 1] > indices.Length)
                throw new ArgumentException($"columnStarts[{j + 1}] is {starts[j + 1]}, out of order.");
            for (int entry = starts[j], previous = -1; entry < starts[j + 1]; previous = indices[entry++])
            {
                if (indices[entry] <= previous || indices[entry] >= Rows)
                    throw new ArgumentException($"rowIndices[{entry}] is {indices[entry]}: rows must increase within column {j} and stay below {Rows}.");
            }
        }
    }
}
