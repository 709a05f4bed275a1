namespace Lariat.Numerics;

/// <summary>Gives the rows of a matrix written out in full, each valid until the next is asked for. It is fastest in rising order.</summary>
internal ref struct DenseRows : IDisposable
{
    private const int MostEntries = 1 << 16;

    [ThreadStatic]
    private static Workspace? _idle;

    private readonly Workspace _workspace;
    private readonly Workspace.Frame _frame;
    private readonly RowBatches _batches;
    private readonly MatrixSpan _rows;
    private int _top;
    private int _count;

    public DenseRows(ColumnMatrix x)
    {
        (_workspace, _idle) = (_idle ?? new(), null);
        _frame = _workspace.Enter();
        _batches = new(new(x, ChosenColumns.All(x.Columns, [], _workspace)), _workspace);
        _rows = _workspace.Matrix(x.Columns, Math.Clamp(MostEntries / Math.Max(x.Columns, 1), 1, RowBatches.UsualRows));
    }

    public ReadOnlySpan<double> this[int row]
    {
        get
        {
            if (row < _top || row >= _top + _count)
            {
                (_top, _count) = (row, Math.Min(_rows.Columns, _batches.Rows - row));
                _batches.ReadRows(_top, _rows.Slice(0, 0, _rows.Rows, _count).Transpose(), _workspace);
            }

            return _rows.Column(row - _top);
        }
    }

    public readonly void Dispose()
    {
        _frame.Dispose();
        _idle = _workspace;
    }
}
