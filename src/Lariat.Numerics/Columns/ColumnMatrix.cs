namespace Lariat.Numerics;

/// <summary>
/// A matrix of blocks of columns, each stored as what it is: dense numbers, bytes, sparse columns or a factor's codes. Its operations use
/// the workspace's threads, give the same bits on any number of them, and allocate nothing once the workspace has grown. Sizes that
/// do not match, and a result that overlaps an argument, raise <see cref="ArgumentException"/>. Several threads may share one.
/// </summary>
public sealed partial class ColumnMatrix
{
    /// <summary>The blocks, side by side.</summary>
    /// <exception cref="ArgumentException">There are none, or they differ in their number of rows.</exception>
    public ColumnMatrix(params ReadOnlySpan<ColumnBlock> blocks)
    {
        if (blocks.IsEmpty) throw new ArgumentException("A matrix needs at least one block.", nameof(blocks));
        for (int b = 0; b < blocks.Length; b++)
        {
            ArgumentNullException.ThrowIfNull(blocks[b], nameof(blocks));
            if (b == 0) Clear(blocks[0].Rows);
            if (blocks[b].Rows != Rows) throw new ArgumentException($"Block {b} has {blocks[b].Rows} rows, but the first has {Rows}.", nameof(blocks));
            Add(blocks[b]);
        }
    }

    /// <inheritdoc cref="MatrixView.Rows"/>
    public int Rows { get; private set; }

    /// <inheritdoc cref="MatrixView.Columns"/>
    public int Columns { get; private set; }

    /// <summary>result ← X·vector.</summary>
    public void Multiply(ReadOnlySpan<double> vector, Span<double> result, Workspace workspace)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        using Workspace.Frame frame = workspace.Enter();
        Guard.Size(vector.Length, Columns);
        Guard.Size(result.Length, Rows);
        Guard.Apart(result, vector);
        RefuseOverlap(MatrixView.FromColumn(result));
        result.Clear();
        Passes.Combine(this, ChosenColumns.All(Columns, [], workspace), vector, result, workspace);
    }

    /// <summary>result ← X·vectors, for several vectors side by side.</summary>
    public void Multiply(MatrixView vectors, MatrixSpan result, Workspace workspace)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        using Workspace.Frame frame = workspace.Enter();
        Guard.Size(vectors.Rows, Columns);
        Guard.Size(result.Rows, Rows);
        Guard.Size(result.Columns, vectors.Columns);
        Overlap.Refuse(result, vectors);
        RefuseOverlap(result);
        result.Clear();
        BatchProducts.Add(new(this, ChosenColumns.All(Columns, [], workspace)), vectors, result, workspace);
    }

    /// <summary>result ← Xᵀ·vector.</summary>
    public void MultiplyTransposed(ReadOnlySpan<double> vector, Span<double> result, Workspace workspace)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        using Workspace.Frame frame = workspace.Enter();
        Guard.Size(vector.Length, Rows);
        Guard.Size(result.Length, Columns);
        Guard.Apart(result, vector);
        RefuseOverlap(MatrixView.FromColumn(result));
        Passes.Project(this, ChosenColumns.All(Columns, [], workspace), vector, result, workspace);
    }

    /// <summary>result ← Xᵀ·vectors, for several vectors side by side.</summary>
    public void MultiplyTransposed(MatrixView vectors, MatrixSpan result, Workspace workspace)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        using Workspace.Frame frame = workspace.Enter();
        Guard.Size(vectors.Rows, Rows);
        Guard.Size(result.Rows, Columns);
        Guard.Size(result.Columns, vectors.Columns);
        Overlap.Refuse(result, vectors);
        RefuseOverlap(result);
        BatchProducts.Project(new(this, ChosenColumns.All(Columns, [], workspace)), vectors, result, workspace);
    }

    /// <summary>result ← XᵀWX. Both triangles are written.</summary>
    /// <param name="result">A square with a row for each column used.</param>
    /// <param name="workspace">Scratch memory and threads.</param>
    /// <param name="weights">The diagonal of W, which must not be negative; 1 if left out.</param>
    /// <param name="columns">The columns to use, in increasing order; all if left out.</param>
    public void Gram(MatrixSpan result, Workspace workspace, ReadOnlySpan<double> weights = default, ReadOnlySpan<int> columns = default)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        using Workspace.Frame frame = workspace.Enter();
        ChosenColumns chosen = columns.IsEmpty ? ChosenColumns.All(Columns, [], workspace) : new(Checked(columns, workspace), []);
        Guard.Size(result.Rows, chosen.Count);
        Guard.Size(result.Columns, chosen.Count);
        RefuseOverlap(result);
        Span<double> roots = workspace.Doubles(weights.Length);
        Vectors.SquareRoot(Checked(weights), roots);
        MatrixSpan lower = result.View.HasContiguousColumns ? result : result.Transpose();
        lower.Clear();
        GramMatrix.Add(new(this, chosen) { RowScales = roots }, lower, workspace);
        MatrixCopy.MirrorLower(lower);
    }

    /// <summary>Each column's weighted mean, and its standard deviation that divides by the weights' sum. A constant column's is exactly 0.</summary>
    /// <param name="means">Receives the means.</param>
    /// <param name="deviations">Receives the standard deviations.</param>
    /// <param name="workspace">Scratch memory and threads.</param>
    /// <param name="weights">Each row's weight, not negative and not all 0; 1 if left out.</param>
    public void Moments(Span<double> means, Span<double> deviations, Workspace workspace, ReadOnlySpan<double> weights = default)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        using Workspace.Frame frame = workspace.Enter();
        Guard.Size(means.Length, Columns);
        Guard.Size(deviations.Length, Columns);
        Guard.Apart(means, deviations);
        RefuseOverlap(MatrixView.FromColumn(means));
        RefuseOverlap(MatrixView.FromColumn(deviations));
        double total = Checked(weights).IsEmpty ? Rows : Vectors.Sum(weights);
        if (total is not (> 0 and < double.PositiveInfinity)) throw new ArgumentException("The weights must have a positive, finite sum.", nameof(weights));
        Span<double> shares = workspace.Doubles(Rows);
        if (weights.IsEmpty) shares.Fill(1 / total);
        else Vectors.Scale(1 / total, weights, shares);
        ColumnMoments.Compute(this, shares, means, deviations, workspace);
        Vectors.SquareRoot(deviations, deviations);
    }

    /// <summary>Writes every entry to a dense matrix of the same size.</summary>
    public void CopyTo(MatrixSpan destination)
    {
        Guard.Size(destination.Rows, Rows);
        Guard.Size(destination.Columns, Columns);
        RefuseOverlap(destination);
        double[] column = new double[destination.View.HasContiguousColumns ? 0 : Rows];
        for (int j = 0; j < Columns; j++)
        {
            Read(j, 0, new(0, Rows), column.Length == 0 ? destination.Column(j) : column);
            if (column.Length > 0) MatrixView.FromColumn(column).CopyTo(destination.Slice(0, j, Rows, 1));
        }
    }

    internal bool Overlaps(in MatrixView other)
    {
        foreach (ColumnBlock block in Blocks)
        {
            if (block is DenseBlock<double> dense && Overlap.Exists(other, dense.View)) return true;
            if (block is FactorBlock factor && Overlap.Exists(other, MatrixView.FromColumn(factor.Values))) return true;
        }

        return false;
    }

    private void RefuseOverlap(in MatrixView result)
    {
        if (Overlaps(result)) throw new ArgumentException("The result overlaps the matrix; give it memory of its own.", nameof(result));
    }

    private ReadOnlySpan<double> Checked(ReadOnlySpan<double> weights)
    {
        if (!weights.IsEmpty) Guard.Size(weights.Length, Rows);
        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] is not (>= 0 and < double.PositiveInfinity))
                throw new ArgumentException(FormattableString.Invariant($"weights[{i}] is {weights[i]}, but must be finite and not negative."),
                    nameof(weights));
        }

        return weights;
    }

    /// <summary>A copy, because the kernels trust it.</summary>
    private Span<int> Checked(ReadOnlySpan<int> columns, Workspace workspace)
    {
        Span<int> copy = workspace.Take<int>(columns.Length);
        columns.CopyTo(copy);
        for (int k = 0; k < copy.Length; k++)
        {
            if (copy[k] <= (k == 0 ? -1 : copy[k - 1]) || copy[k] >= Columns)
                throw new ArgumentException($"columns[{k}] is {copy[k]}, but the columns must increase and stay below {Columns}.", nameof(columns));
        }

        return copy;
    }
}
