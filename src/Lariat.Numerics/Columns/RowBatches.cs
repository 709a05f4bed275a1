using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>
/// Reads an operand by batches of rows, which is how anything that needs whole rows is written once for every storage. It lives in
/// the scope of the workspace that it was made in, and several threads may read through it at once.
/// </summary>
internal readonly ref struct RowBatches : IRowSource
{
    /// <summary>Rows of a batch that stay in the cache.</summary>
    public const int UsualRows = 256;

    private const int PaddedRows = 24;

    private readonly ColumnOperand _operand;
    private readonly ReadOnlySpan<int> _scatteredBlocks;

    // By column of the matrix: the position of one whose entries are listed, and otherwise −1.
    private readonly ReadOnlySpan<int> _positionOf;

    [MethodImpl(Simd.Hot)]
    public RowBatches(ColumnOperand operand, Workspace workspace)
    {
        ColumnMatrix matrix = operand.Matrix;
        ChosenColumns chosen = operand.Chosen;
        Span<int> dense = workspace.Take<int>(operand.Columns), scattered = workspace.Take<int>(matrix.Blocks.Length);
        Span<int> positionOf = workspace.Take<int>(matrix.IsDense ? 0 : matrix.Columns);
        positionOf.Fill(-1);
        int denseCount = 0, scatteredCount = 0;
        foreach (BlockShare share in matrix.Shares(chosen.Columns))
        {
            if (share.Block is ScatteredBlock) scattered[scatteredCount++] = share.Index;
            for (int k = share.Start; k < share.Start + share.Count; k++)
            {
                if (share.Block is ScatteredBlock && chosen.Shift(k) == 0) positionOf[chosen.Columns[k]] = k;
                else dense[denseCount++] = k;
            }
        }

        for (int position = chosen.Count; position < operand.Columns; position++) dense[denseCount++] = position;
        _operand = operand;
        _scatteredBlocks = scattered[..scatteredCount];
        _positionOf = positionOf;
        DensePositions = dense[..denseCount];
    }

    public int Rows => _operand.Rows;

    public int Columns => _operand.Columns;

    /// <inheritdoc cref="Operand.IsRough"/>
    public bool IsRough => _operand.IsRough;

    /// <summary>The rising positions of the columns that a batch holds in full.</summary>
    public ReadOnlySpan<int> DensePositions { get; }

    /// <summary>Whether the other columns, whose entries are listed, exist.</summary>
    public bool HasLists => DensePositions.Length < Columns;

    /// <summary>
    /// Reads rows into the workspace's current scope. Below its rows each dense column has zeros up to a multiple of 24, which is whole
    /// tiles at any vector width.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public RowBatch Read(int top, int count, Workspace workspace)
    {
        var rows = ChosenRows.Of(_operand.RowList, top, count);
        ReadOnlySpan<double> scales = _operand.RowScales.IsEmpty ? [] : rows.Pick(_operand.RowScales, workspace);
        MatrixSpan dense = ReadDense(rows, scales, workspace);
        Span<int> starts = workspace.Take<int>(count), ends = workspace.Take<int>(count);
        ends.Clear();
        ColumnMatrix matrix = _operand.Matrix;
        foreach (int block in _scatteredBlocks) ((ScatteredBlock)matrix.Blocks[block]).CountEntries(rows, ends);
        int room = 0;
        for (int i = 0; i < count; i++)
        {
            starts[i] = room;
            room = checked(room + ends[i]);
        }

        starts.CopyTo(ends);
        var batch = new RowBatch(dense, starts, ends, workspace.Take<int>(room), workspace.Doubles(room));
        foreach (int block in _scatteredBlocks)
            ((ScatteredBlock)matrix.Blocks[block]).AppendEntries(rows, _positionOf.Slice(matrix.FirstColumn(block), matrix.Blocks[block].Columns),
                batch, workspace);
        if (room > 0) batch.Scale(scales);
        return batch;
    }

    [MethodImpl(Simd.Hot)]
    public void ReadRows(int top, MatrixSpan block, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        RowBatch batch = Read(top, block.Rows, workspace);
        if (HasLists) block.Clear();
        if (!HasLists) MatrixCopy.Run(batch.Dense, block);
        else for (int d = 0; d < DensePositions.Length; d++)
            MatrixCopy.Run(batch.Dense.Slice(0, d, block.Rows, 1), block.Slice(0, DensePositions[d], block.Rows, 1));
        for (int i = 0; i < batch.Rows && HasLists; i++)
        {
            ReadOnlySpan<int> positions = batch.Positions(i);
            for (int e = 0; e < positions.Length; e++) block[i, positions[e]] = batch.Values(i)[e];
        }
    }

    [MethodImpl(Simd.Hot)]
    private MatrixSpan ReadDense(scoped in ChosenRows rows, ReadOnlySpan<double> scales, Workspace workspace)
    {
        // An odd number of cache lines a column keeps the columns from sharing cache sets.
        int padded = (rows.Count + PaddedRows - 1) / PaddedRows * PaddedRows, chosenCount = _operand.Chosen.Count;
        MatrixSpan dense = workspace.Matrix(padded | 8, DensePositions.Length);
        for (int d = 0; d < DensePositions.Length; d++)
        {
            int position = DensePositions[d];
            Span<double> column = dense.Column(d)[..rows.Count];
            dense.Column(d)[rows.Count..padded].Clear();
            if (position < chosenCount) _operand.Matrix.Read(_operand.Chosen.Columns[position], _operand.Chosen.Shift(position), rows, column);
            else if (position > chosenCount || _operand.Response.IsEmpty) column.Fill(1);
            else Vectors.Add(-_operand.ResponseShift, rows.Pick(_operand.Response, workspace), column);
            if (!scales.IsEmpty) Vectors.Multiply(column, scales, column);
        }

        return dense.Slice(0, 0, rows.Count, dense.Columns);
    }
}
