namespace Lariat;

/// <summary>Predictors and a response as <see cref="Moments"/> reads them, with the square roots of the weights (none means one).</summary>
internal readonly ref struct WeightedRows(ColumnMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<double> rootWeights)
{
    public ColumnMatrix X { get; } = x;

    public ReadOnlySpan<double> Y { get; } = y;

    public ReadOnlySpan<double> RootWeights { get; } = rootWeights;

    /// <summary>True of the default value, which stands for rows that are gone.</summary>
    public bool IsEmpty => Y.IsEmpty;

    /// <summary>Takes the offset from the response, and the roots of the weights, in the workspace's current scope.</summary>
    public static WeightedRows From(scoped in Observations data, Workspace workspace)
    {
        Span<double> roots = workspace.Doubles(data.Weights.Length);
        Vectors.SquareRoot(data.Weights, roots);
        return new(data.X, data.LessOffset(workspace), roots);
    }

    /// <summary>An entry of [X, y].</summary>
    public double At(int row, int column) => column < X.Columns ? X.At(row, column) : Y[row];

    /// <summary>Some columns and the response, over the listed rows (none means all), each times its root weight.</summary>
    public ColumnOperand Operand(ChosenColumns columns, ReadOnlySpan<int> rows) => new(X, columns) { Response = Y, RowList = rows, RowScales = RootWeights };
}
