namespace Lariat.Numerics;

/// <summary>
/// One side of a product AᵀB: a matrix, and the selecting, shifting and weighting that is applied as it is packed, so that no
/// transformed copy is ever made. Its columns are those of the matrix, then those of <see cref="Extra"/>, then the optional ones.
/// </summary>
internal readonly ref struct Operand(MatrixView matrix)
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

    public int Rows => RowList.IsEmpty ? Matrix.Rows : RowList.Length;

    public int MatrixColumns => ColumnList.IsEmpty ? Matrix.Columns : ColumnList.Length;

    public int Columns => MatrixColumns + Extra.Columns + (WithOnes ? 1 : 0);

    public static implicit operator Operand(MatrixView matrix) => new(matrix);
}
