namespace Lariat;

/// <summary>Rows to fit, how many of them to keep, and whether the objective is their largest residual or their sum of squares.</summary>
internal readonly ref struct TrimmedSample(MatrixView z, ReadOnlySpan<double> y, int kept, bool minimax)
{
    public MatrixView Z { get; } = z;

    public ReadOnlySpan<double> Y { get; } = y;

    public int Kept { get; } = kept;

    public bool Minimax { get; } = minimax;

    public int Rows => Z.Rows;

    /// <summary>A copy of the listed rows in the workspace's current scope, keeping the same share.</summary>
    public TrimmedSample Gather(ReadOnlySpan<int> rows, Workspace workspace)
    {
        MatrixSpan z = workspace.Matrix(rows.Length, Z.Columns), y = workspace.Matrix(rows.Length, 1);
        MatrixCopy.Gather(Z, rows, z);
        MatrixCopy.Gather(MatrixView.FromColumn(Y), rows, y);
        return new(z, y.Column(0), Share(rows.Length), Minimax);
    }

    /// <summary>A run of rows, keeping the same share.</summary>
    public TrimmedSample Slice(int first, int count) => new(Z.Slice(first, 0, count, Z.Columns), Y.Slice(first, count), Share(count), Minimax);

    private int Share(int rows) => (int)((((long)Kept * rows) + Rows - 1) / Rows);
}
