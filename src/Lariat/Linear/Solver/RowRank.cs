namespace Lariat;

/// <summary>
/// Whether more columns than rows span every row, so that a fit would be exact and its coefficients arbitrary. Gram-Schmidt tells
/// that in O(rows²) memory, before anything of size columns² is made.
/// </summary>
internal ref struct RowRank(int rows, double tolerance, Workspace workspace)
{
    private readonly MatrixSpan _basis = workspace.Matrix(rows, rows);
    private readonly Span<double> _components = workspace.Zeros(rows);

    public int Rank { get; private set; }

    /// <summary>Of the listed rows (none means all) that have weight, and never if they are as many as the coefficients.</summary>
    public static bool IsFull(in WeightedRows data, ReadOnlySpan<int> rows, bool hasIntercept, double tolerance, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ColumnMatrix x = data.X;
        Span<int> used = workspace.Take<int>(rows.IsEmpty ? x.Rows : rows.Length);
        int count = 0;
        for (int i = 0; i < used.Length; i++)
        {
            used[count] = rows.IsEmpty ? i : rows[i];
            count += data.RootWeights.IsEmpty || data.RootWeights[used[count]] > 0 ? 1 : 0;
        }

        if (count >= x.Columns + (hasIntercept ? 1 : 0)) return false;
        Check.Squares(count, copies: 1);
        x.CheckFinite();
        var span = new RowRank(count, tolerance, workspace);
        Span<double> column = workspace.Doubles(count);
        column.Fill(1);
        if (hasIntercept) span.Add(column);
        for (int j = 0; j < x.Columns && span.Rank < count; j++)
        {
            x.Read(j, hasIntercept ? x.At(used[0], j) : 0, new(used[..count]), column);
            span.Add(column);
        }

        return span.Rank == count;
    }

    public static bool IsFull(MatrixView x, double tolerance, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        var span = new RowRank(x.Rows, tolerance, workspace);
        for (int j = 0; j < x.Columns && span.Rank < x.Rows; j++) span.Add(x.Column(j));
        return span.Rank == x.Rows;
    }

    /// <summary>The rank must still be below the rows.</summary>
    public void Add(scoped ReadOnlySpan<double> column)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        Span<double> own = _basis.Column(Rank);
        column.CopyTo(own);
        double length = GramSchmidt.Orthogonalize(_basis.Slice(0, 0, rows, Rank), own, _components[..Rank], GramSchmidtMethod.Reorthogonalized, workspace);
        if (!(length > tolerance * Vectors.Norm(column))) return;
        Vectors.Scale(1 / length, own);
        Rank++;
    }
}
