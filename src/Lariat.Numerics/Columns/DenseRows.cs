namespace Lariat.Numerics;

/// <summary>Gives the rows of a matrix written out in full, each valid until the next is asked for. It is fastest in rising order.</summary>
/// <remarks>It lives in the scope of the workspace that it was made in.</remarks>
internal ref struct DenseRows(RowBatches batches, Workspace workspace)
{
    private const int MostEntries = 1 << 16;

    private readonly RowBatches _batches = batches;
    private readonly MatrixSpan _rows = workspace.Matrix(batches.Columns, Math.Clamp(MostEntries / Math.Max(batches.Columns, 1), 1, RowBatches.UsualRows));
    private int _top;
    private int _count;

    public DenseRows(ColumnMatrix x, Workspace workspace) : this(new RowBatches(new(x, ChosenColumns.All(x.Columns, [], workspace)), workspace), workspace)
    {
    }

    public ReadOnlySpan<double> this[int row]
    {
        get
        {
            if (row < _top || row >= _top + _count)
            {
                (_top, _count) = (row, Math.Min(_rows.Columns, _batches.Rows - row));
                _batches.ReadRows(_top, _rows.Slice(0, 0, _rows.Rows, _count).Transpose(), workspace);
            }

            return _rows.Column(row - _top);
        }
    }
}
