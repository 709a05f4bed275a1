namespace Lariat;

/// <summary>The rows of a local regression: those of positive weight, sorted by the first column that measures distance.</summary>
/// <param name="X">The varying columns less their centres, then the columns that measure distance, in their own units.</param>
/// <param name="Y">The response.</param>
/// <param name="Weights">The weights.</param>
/// <param name="Scaling">The centres and the units of distance.</param>
internal sealed record LocalRows(Matrix X, double[] Y, double[] Weights, LocalScaling Scaling)
{
    public int Count => Y.Length;

    /// <summary>Also gives the caller's row behind each row here.</summary>
    public static LocalRows Sort(MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights,
        int varying, bool scale, Workspace workspace, out int[] order)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan first = workspace.Matrix(x.Rows, 1);
        x.Slice(0, varying, x.Rows, 1).CopyTo(first);
        order = Ordering.SortedRows(first.Column(0), weights, workspace, out _).ToArray();
        int count = order.Length, dimensions = x.Columns - varying;
        var rows = new LocalRows(new(count, x.Columns), new double[count], new double[count], new(new double[varying], new double[dimensions]));
        MatrixCopy.Gather(x, order, rows.X);
        for (int i = 0; i < count; i++) (rows.Y[i], rows.Weights[i]) = (y[order[i]], weights.IsEmpty ? 1 : weights[order[i]]);
        for (int j = 0; j < varying; j++) Vectors.Add(-(rows.Scaling.Centres[j] = Vectors.Sum(rows.X.Column(j)) / count), rows.X.Column(j), rows.X.Column(j));
        for (int k = 0; k < dimensions; k++) rows.Scaling.Units[k] = scale && dimensions > 1 ? TrimmedDeviation(rows.Axis(k), workspace) : 1;
        return rows;
    }

    /// <summary>One of the columns that measure distance.</summary>
    public ReadOnlySpan<double> Axis(int dimension) => X.Column(Scaling.Centres.Length + dimension);

    /// <summary>Copies a row as its linear values (1, then the varying columns) followed by its position.</summary>
    public void Read(int row, Span<double> values)
    {
        MatrixView x = X;
        values[0] = 1;
        for (int j = 0; j < x.Columns; j++) values[j + 1] = x.At(row, j);
    }

    /// <summary>A column that is constant but for its tails falls back on its whole deviation.</summary>
    private static double TrimmedDeviation(ReadOnlySpan<double> values, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Ordering.SortedRows(values, [], workspace, out Span<double> sorted);
        int trim = (int)Math.Ceiling(0.1 * sorted.Length);
        Span<double> kept = sorted.Length > 2 * trim && sorted[trim] < sorted[^(trim + 1)] ? sorted[trim..^trim] : sorted;
        if (kept[0] == kept[^1]) return 1;
        Vectors.Add(-Vectors.Sum(kept) / kept.Length, kept, kept);
        return Vectors.Norm(kept) / Math.Sqrt(kept.Length - 1);
    }
}

/// <summary>What a local regression does to a row before it uses it.</summary>
/// <param name="Centres">Taken from the varying columns.</param>
/// <param name="Units">Divide differences in the other columns.</param>
internal sealed record LocalScaling(double[] Centres, double[] Units);
