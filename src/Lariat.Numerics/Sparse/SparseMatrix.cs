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

    /// <summary>The kernels trust the indices, so each fit checks them again: the caller may have refilled the arrays.</summary>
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
