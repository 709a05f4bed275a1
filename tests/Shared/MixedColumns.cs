namespace Lariat.Testing;

/// <summary>A matrix of blocks of every storage, beside the same entries written out by plain loops.</summary>
internal sealed record MixedColumns(ColumnMatrix Blocks, Matrix Dense)
{
    public static MixedColumns Any(Random random, int rows, int blocks, int mostColumns = 6)
    {
        (ColumnBlock Block, double[][] Columns)[] parts = [.. Enumerable.Range(0, blocks).Select(_ => Block(random, random.Next(8), rows, random.Next(1, mostColumns + 1)))];
        return Of(parts);
    }

    public static MixedColumns Of(params (ColumnBlock Block, double[][] Columns)[] parts)
    {
        double[][] columns = [.. parts.SelectMany(part => part.Columns)];
        return new(new([.. parts.Select(part => part.Block)]), new(MatrixView.ColumnMajor([.. columns.SelectMany(column => column)], columns[0].Length, columns.Length)));
    }

    public static (ColumnBlock Block, double[][] Columns) Factor(int[] codes, int columns, double[]? values = null) => (ColumnBlock.Factor(codes, columns, values),
        [.. Enumerable.Range(0, columns).Select(j => codes.Select((code, i) => code != j ? 0 : values?[i] ?? 1).ToArray())]);

    public static (ColumnBlock Block, double[][] Columns) Sparse(double[][] columns)
    {
        (int Column, double Value)[][] rows = [.. columns[0].Select((_, i) => columns.Select((column, j) => (j, column[i])).Where(entry => entry.Item2 != 0).ToArray())];
        int[] starts = new int[rows.Length + 1];
        for (int i = 0; i < rows.Length; i++) starts[i + 1] = starts[i] + rows[i].Length;
        return (ColumnBlock.SparseRows(columns.Length, starts, [.. rows.SelectMany(row => row).Select(entry => entry.Column)],
            [.. rows.SelectMany(row => row).Select(entry => entry.Value)]), columns);
    }

    public static (ColumnBlock Block, double[][] Columns) Block(Random random, int kind, int rows, int count)
    {
        double[][] Draw(Func<double> entry) => [.. Enumerable.Range(0, count).Select(_ => Enumerable.Range(0, rows).Select(_ => entry()).ToArray())];
        if (kind < 2) return Factor([.. Enumerable.Range(0, rows).Select(_ => random.Next(-1, count))], count, kind == 0 ? null : random.Normals(rows));
        if (kind < 4) return Sparse(Draw(() => random.Next(4) > 0 ? 0 : kind == 2 ? random.Next(1, 4) : random.Normal()));
        double[][] columns = Draw(() => kind switch { 4 => random.Normal() + 3, 5 => (float)random.Normal(), 6 => random.Next(3), _ => random.Next(-2, 3) });
        bool rowMajor = random.Next(3) == 0;
        double[] flat = rowMajor ? [.. Enumerable.Range(0, rows).SelectMany(i => columns.Select(column => column[i]))] : [.. columns.SelectMany(column => column)];
        return (kind switch
        {
            4 => ColumnBlock.Dense(flat, rows, count, rowMajor),
            5 => ColumnBlock.Dense(Array.ConvertAll(flat, value => (float)value), rows, count, rowMajor),
            6 => ColumnBlock.Dense(Array.ConvertAll(flat, value => (byte)value), rows, count, rowMajor),
            _ => ColumnBlock.Dense(Array.ConvertAll(flat, value => (sbyte)value), rows, count, rowMajor),
        }, columns);
    }
}
