namespace Lariat;

/// <summary>
/// Minimise Σ|yᵢ − zᵢᵀb| + gᵀb + ½ Σ dⱼbⱼ². The check loss is such a sum plus a linear term, a lasso penalty is one more row for each
/// column, and a minimax fit takes two rows for each of its own. Rows of zeros, which change nothing, fill up the last vector.
/// </summary>
internal readonly ref struct AbsoluteProblem
{
    /// <summary>A problem of zeros in the workspace's current scope.</summary>
    public AbsoluteProblem(int rows, int columns, Workspace workspace)
    {
        UsedRows = rows;
        rows = (rows + Simd.Width - 1) / Simd.Width * Simd.Width;
        Z = MatrixSpan.ColumnMajor(workspace.Zeros(checked(rows * columns)), rows, columns);
        Y = workspace.Zeros(rows);
        Linear = workspace.Zeros(columns);
        Ridge = workspace.Zeros(columns);
    }

    public MatrixSpan Z { get; }

    public Span<double> Y { get; }

    /// <summary>g.</summary>
    public Span<double> Linear { get; }

    /// <summary>d.</summary>
    public Span<double> Ridge { get; }

    /// <summary>The rows before the filling.</summary>
    public int UsedRows { get; }

    public int Rows => Z.Rows;

    public int Columns => Z.Columns;

    /// <summary>gradient ← g + Db − Zᵀa, which is zero at the optimum for some a with aᵢ = sign(residualᵢ), or in [−1, 1] where that is zero.</summary>
    public void Gradient(ReadOnlySpan<double> b, ReadOnlySpan<double> duals, Span<double> gradient, Workspace workspace)
    {
        DesignSums.Project(Z, duals, gradient, workspace);
        for (int j = 0; j < gradient.Length; j++) gradient[j] = Linear[j] + (Ridge[j] * b[j]) - gradient[j];
    }
}
