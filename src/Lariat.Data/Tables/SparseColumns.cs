using System.Collections;

namespace Lariat.Data;

/// <summary>y, x1, x2, …, of which a predictor is only made dense when it is asked for.</summary>
internal sealed class SparseColumns(double[] labels, SparseMatrix matrix) : IReadOnlyList<TableColumn>
{
    public SparseMatrix Matrix => matrix;

    public int Count => matrix.Columns + 1;

    /// <summary>The index that x1 has in a LIBSVM file; null for another format.</summary>
    public int? FirstIndex { get; init; }

    /// <summary>Whether that was told from the indices that occur.</summary>
    public bool IsFirstGuessed { get; init; }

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

    /// <summary>A sparse table has no missing cells.</summary>
    public static void RequireValue(double value, int? column, Sentinels sentinels, RowPlaces places, int row) =>
        Require.That(double.IsFinite(value) && !sentinels.Contains(value),
            $"On {places.Of(row)}, {(column is { } known ? Table.NumberedName(known) : "a value")} is {value}, "
            + $"but a sparse file cannot have missing cells; take such rows out.");

    /// <summary>The same file read as if its indices began at 0, which none of them happens to be.</summary>
    public SparseColumns FromZero() =>
        new(labels, new(matrix.Rows, (int[])[0, .. matrix.ColumnStarts], matrix.RowIndices.ToArray(), matrix.Values.ToArray())) { FirstIndex = 0 };

    /// <summary>0 for y, and −1 for what is not such a name.</summary>
    public static int IndexOf(string name) => name == "y" ? 0
        : name.StartsWith('x') && int.TryParse(name.AsSpan(1), out int index) && index > 0 && name == Table.NumberedName(index) ? index : -1;

    public TableColumn? Find(string name) => IndexOf(name) is >= 0 and int index ? this[index] : null;

    /// <summary>Some predictors, from 0, over some rows that are in rising order, or null for all.</summary>
    public ColumnBlock Block(int[] columns, int[]? rows)
    {
        int count = rows?.Length ?? matrix.Rows;
        if (count == matrix.Rows && columns.SequenceEqual(Enumerable.Range(0, matrix.Columns))) return ColumnBlock.Sparse(matrix);
        int[] renumbered = new int[matrix.Rows], starts = new int[columns.Length + 1];
        Array.Fill(renumbered, -1);
        for (int row = 0; row < count; row++) renumbered[rows?[row] ?? row] = row;
        (List<int> indices, List<double> values) = ([], []);
        for (int k = 0; k < columns.Length; starts[++k] = indices.Count)
        {
            if (columns[k] >= matrix.Columns) continue;
            for (int entry = matrix.ColumnStarts[columns[k]]; entry < matrix.ColumnStarts[columns[k] + 1]; entry++)
            {
                if (renumbered[matrix.RowIndices[entry]] < 0) continue;
                indices.Add(renumbered[matrix.RowIndices[entry]]);
                values.Add(matrix.Values[entry]);
            }
        }

        return ColumnBlock.Sparse(new(count, starts, indices.ToArray(), values.ToArray()));
    }

    public IEnumerator<TableColumn> GetEnumerator()
    {
        Limits.CheckEntries(matrix.Rows, Count, "As a dense matrix, the sparse file");
        return Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
