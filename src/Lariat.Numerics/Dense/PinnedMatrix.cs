namespace Lariat.Numerics;

/// <summary>A view that can be kept in a class, for as long as the caller's <c>fixed</c> statement pins its memory.</summary>
internal readonly unsafe struct PinnedMatrix(double* origin, MatrixView view)
{
    private readonly int _rows = view.Rows;
    private readonly int _columns = view.Columns;
    private readonly int _rowStride = view.RowStride;
    private readonly int _columnStride = view.ColumnStride;

    public MatrixView View => new(ref *origin, _rows, _columns, _rowStride, _columnStride);
}
