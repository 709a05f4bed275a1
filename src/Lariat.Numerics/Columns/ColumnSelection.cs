namespace Lariat.Numerics;

/// <summary>Copies parts of a matrix, keeping dense columns dense and the others sparse.</summary>
internal static class ColumnSelection
{
    /// <param name="x">The matrix.</param>
    /// <param name="columns">In increasing order.</param>
    /// <param name="rows">None means all.</param>
    /// <param name="workspace">Scratch memory.</param>
    public static ColumnMatrix Select(this ColumnMatrix x, ReadOnlySpan<int> columns, ReadOnlySpan<int> rows, Workspace workspace)
    {
        if (columns.Length == x.Columns && rows.IsEmpty) return x;
        var chosen = new ColumnMatrix();
        chosen.Clear(rows.IsEmpty ? x.Rows : rows.Length);
        foreach (BlockShare share in x.Shares(columns))
        {
            ReadOnlySpan<int> own = columns.Slice(share.Start, share.Count);
            if (share.Count == share.Block.Columns && rows.IsEmpty) chosen.Add(share.Block);
            else chosen.Add(share.Block is ScatteredBlock ? Sparse(new(x, new(own, [])) { RowList = rows }, workspace) : Dense(x, own, rows, chosen.Rows));
        }

        return chosen;
    }

    private static DenseBlock<double> Dense(ColumnMatrix x, ReadOnlySpan<int> columns, ReadOnlySpan<int> rows, int count)
    {
        var block = new DenseBlock<double>();
        Span<double> entries = block.Own(count, columns.Length);
        for (int k = 0; k < columns.Length; k++) x.Read(columns[k], 0, ChosenRows.Of(rows, 0, count), entries.Slice(k * count, count));
        return block;
    }

    private static ColumnBlock Sparse(ColumnOperand operand, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        var batches = new RowBatches(operand, workspace);
        (List<int> starts, List<int> positions, List<double> values) = ([0], [], []);
        for (int top = 0; top < operand.Rows; top += RowBatches.UsualRows)
        {
            using Workspace.Frame inner = workspace.Enter();
            RowBatch batch = batches.Read(top, Math.Min(RowBatches.UsualRows, operand.Rows - top), workspace);
            for (int i = 0; i < batch.Rows; i++)
            {
                positions.AddRange(batch.Positions(i));
                values.AddRange(batch.Values(i));
                starts.Add(positions.Count);
            }
        }

        return ColumnBlock.SparseRows(operand.Columns, [.. starts], [.. positions], [.. values]);
    }
}
