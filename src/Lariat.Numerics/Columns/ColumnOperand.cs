namespace Lariat.Numerics;

/// <summary>
/// What <see cref="Operand"/> is to a dense matrix: chosen columns, then an optional response, then optional ones, over chosen and
/// scaled rows. A column's place in that order is its position.
/// </summary>
internal readonly ref struct ColumnOperand(ColumnMatrix matrix, ChosenColumns chosen)
{
    public ColumnMatrix Matrix { get; } = matrix;

    public ChosenColumns Chosen { get; } = chosen;

    /// <summary>Its shift, if there are shifts, comes after those of the matrix's columns.</summary>
    public ReadOnlySpan<double> Response { get; init; }

    /// <inheritdoc cref="Operand.WithOnes"/>
    public bool WithOnes { get; init; }

    /// <inheritdoc cref="Operand.RowList"/>
    public ReadOnlySpan<int> RowList { get; init; }

    /// <inheritdoc cref="Operand.RowScales"/>
    public ReadOnlySpan<double> RowScales { get; init; }

    /// <inheritdoc cref="Operand.IsRough"/>
    public bool IsRough { get; init; }

    public int Rows => RowList.IsEmpty ? Matrix.Rows : RowList.Length;

    public int Columns => Chosen.Count + (Response.IsEmpty ? 0 : 1) + (WithOnes ? 1 : 0);

    public double ResponseShift => Chosen.Shifts.Length > Matrix.Columns ? Chosen.Shifts[Matrix.Columns] : 0;

    /// <summary>The same as an operand that the blocked kernels pack directly, if the matrix is one block of doubles.</summary>
    public bool TryAsDense(Workspace workspace, out Operand dense)
    {
        dense = default;
        if (Matrix.Doubles is not { } block) return false;
        Span<double> shifts = workspace.Doubles(Chosen.Shifts.IsEmpty ? 0 : Chosen.Count + (Response.IsEmpty ? 0 : 1));
        for (int k = 0; k < shifts.Length; k++) shifts[k] = k < Chosen.Count ? Chosen.Shift(k) : ResponseShift;
        dense = new(block.View.Slice(0, 0, block.Rows, Chosen.Count == 0 ? 0 : block.Columns))
        {
            ColumnList = Chosen.Count == block.Columns ? [] : Chosen.Columns,
            Extra = Response.IsEmpty ? default : MatrixView.FromColumn(Response),
            WithOnes = WithOnes,
            RowList = RowList,
            Shifts = shifts,
            RowScales = RowScales,
            IsRough = IsRough,
        };
        return true;
    }
}
