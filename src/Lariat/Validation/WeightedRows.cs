namespace Lariat;

/// <summary>Predictors and a response as <see cref="Moments"/> reads them, with the square roots of the weights (none means one).</summary>
internal readonly ref struct WeightedRows(MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> rootWeights)
{
    public MatrixView X { get; } = x;

    public ReadOnlySpan<double> Y { get; } = y;

    public ReadOnlySpan<double> RootWeights { get; } = rootWeights;

    /// <summary>Takes the roots of ordinary weights in the workspace's current scope.</summary>
    public static WeightedRows From(MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, Workspace workspace)
    {
        Span<double> roots = workspace.Doubles(weights.Length);
        Vectors.SquareRoot(weights, roots);
        return new(x, y, roots);
    }

    /// <summary>An entry of [X, y].</summary>
    public double At(int row, int column) => column < X.Columns ? X[row, column] : Y[row];
}
