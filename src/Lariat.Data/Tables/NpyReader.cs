namespace Lariat.Data;

/// <summary>Reads a matrix in NumPy's format into one array, which a design can then use without a copy.</summary>
internal static class NpyReader
{
    private const int BlockEntries = 1 << 17;

    public static Table Read(Stream stream, string name, TableOptions options)
    {
        var array = new NpyArray(stream, name);
        Require.That(array.Shape.Length == 2, $"{name} must hold a matrix: an array of two dimensions.");
        Require.That(array.Shape[1] is > 0 and <= Limits.Columns, $"{name} has {array.Shape[1]:N0} columns, but must have between 1 and {Limits.Columns:N0}.");
        double[] values = array.IsByColumns ? array.ReadAll() : ReadByRows(array);
        new Sentinels(options).Erase(values, array.FloatBytes);
        int rows = (int)array.Shape[0];
        return Table.Numbered([.. Enumerable.Range(0, (int)array.Shape[1])
            .Select(j => new TableColumn(Table.NumberedName(j), values.AsMemory(j * rows, rows)))], new(name, "row"));
    }

    private static double[] ReadByRows(NpyArray array)
    {
        double[] values = GC.AllocateUninitializedArray<double>(array.Count());
        (int rows, int columns) = ((int)array.Shape[0], (int)array.Shape[1]);
        double[] buffer = new double[Math.Max(BlockEntries, columns)];
        for (int top = 0, count; top < rows; top += count)
        {
            count = Math.Min(buffer.Length / columns, rows - top);
            array.Read(buffer.AsSpan(0, count * columns));
            MatrixView.RowMajor(buffer, count, columns).CopyTo(MatrixSpan.ColumnMajor(values, rows, columns).Slice(top, 0, count, columns));
        }

        array.RequireEnd();
        return values;
    }
}
