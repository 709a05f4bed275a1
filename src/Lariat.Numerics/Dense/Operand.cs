namespace Lariat.Numerics;

/// <summary>Rows that can be written out densely, a block at a time.</summary>
internal interface IRowSource
{
    int Rows { get; }

    int Columns { get; }

    /// <summary>Writes the rows from <paramref name="top"/> on to a column-major block.</summary>
    void ReadRows(int top, MatrixSpan block, Workspace workspace);
}

/// <summary>
/// One side of a product AᵀB: a matrix, and the selecting, shifting and weighting that is applied as it is packed, so that no
/// transformed copy is ever made. Its columns are those of the matrix, then those of <see cref="Extra"/>, then the optional ones.
/// </summary>
internal readonly ref struct Operand(MatrixView matrix) : IRowSource
{
    public MatrixView Matrix { get; } = matrix;

    /// <summary>Further columns over the same rows, such as a response.</summary>
    public MatrixView Extra { get; init; }

    /// <summary>Whether a last column of ones follows; its products are the column sums.</summary>
    public bool WithOnes { get; init; }

    /// <summary>The rows to use, unchecked; none means all.</summary>
    public ReadOnlySpan<int> RowList { get; init; }

    /// <summary>The columns of <see cref="Matrix"/> to use, unchecked; none means all.</summary>
    public ReadOnlySpan<int> ColumnList { get; init; }

    /// <summary>What to subtract from each column used, in the order of use; missing entries are zero.</summary>
    public ReadOnlySpan<double> Shifts { get; init; }

    /// <summary>What to multiply each row by after the shift, indexed by the matrix's row; none means one.</summary>
    public ReadOnlySpan<double> RowScales { get; init; }

    /// <summary>
    /// Whether products may be taken in single precision, which is twice as fast and good to about six digits. Sums of more than a few
    /// hundred rows are still in double. The squares of the entries must be well within the range of floats.
    /// </summary>
    public bool IsRough { get; init; }

    public int Rows => RowList.IsEmpty ? Matrix.Rows : RowList.Length;

    public int MatrixColumns => ColumnList.IsEmpty ? Matrix.Columns : ColumnList.Length;

    public int Columns => MatrixColumns + Extra.Columns + (WithOnes ? 1 : 0);

    public static implicit operator Operand(MatrixView matrix) => new(matrix);

    [System.Runtime.CompilerServices.MethodImpl(Simd.Hot)]
    public void ReadRows(int top, MatrixSpan block, Workspace workspace)
    {
        int count = block.Rows, own = MatrixColumns;
        ReadOnlySpan<int> rows = RowList.IsEmpty ? [] : RowList.Slice(top, count);
        ReadOnlySpan<double> scales = RowScales;
        for (int j = 0; j < Columns; j++)
        {
            Span<double> column = block.Column(j);
            double shift = j < Shifts.Length ? Shifts[j] : 0;
            MatrixView from = j < own ? Matrix : Extra;
            int index = j >= own ? j - own : ColumnList.IsEmpty ? j : ColumnList[j];
            if (j == own + Extra.Columns) column.Fill(1 - shift);
            else if (rows.IsEmpty && from.HasContiguousColumns) Vectors.Add(-shift, from.Column(index).Slice(top, count), column);
            else for (int i = 0; i < count; i++) column[i] = from.At(rows.IsEmpty ? top + i : rows[i], index) - shift;

            if (scales.IsEmpty) continue;
            if (rows.IsEmpty) Vectors.Multiply(column, scales.Slice(top, count), column);
            else for (int i = 0; i < count; i++) column[i] *= scales[rows[i]];
        }
    }
}
