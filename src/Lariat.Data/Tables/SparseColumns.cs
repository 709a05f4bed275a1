using System.Collections;

namespace Lariat.Data;

/// <summary>y, x1, x2, …, of which a predictor is only made dense when it is asked for.</summary>
internal sealed class SparseColumns(double[] labels, SparseMatrix matrix) : IReadOnlyList<TableColumn>
{
    public SparseMatrix Matrix => matrix;

    public int Count => matrix.Columns + 1;

    /// <summary>The format leaves zeros out, so a column beyond the last is all zeros.</summary>
    public TableColumn this[int index]
    {
        get
        {
            double[] values = index == 0 ? labels : new double[matrix.Rows];
            if (index == 0 || index >= Count) return new(Table.NumberedName(index), values);
            for (int entry = matrix.ColumnStarts[index - 1]; entry < matrix.ColumnStarts[index]; entry++)
                values[matrix.RowIndices[entry]] = matrix.Values[entry];
            return new(Table.NumberedName(index), values);
        }
    }

    public TableColumn? Find(string name) => name == "y" ? this[0]
        : name.StartsWith('x') && int.TryParse(name.AsSpan(1), out int index) && index > 0 && name == Table.NumberedName(index) ? this[index] : null;

    public IEnumerator<TableColumn> GetEnumerator()
    {
        Limits.CheckEntries(matrix.Rows, Count, "As a dense matrix, the sparse file");
        return Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
