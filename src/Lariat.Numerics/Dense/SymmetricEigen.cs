namespace Lariat.Numerics;

/// <summary>A = V·diag(values)·Vᵀ for a symmetric matrix, by tridiagonal reduction and divide and conquer.</summary>
public static class SymmetricEigen
{
    /// <summary>
    /// Overwrites a column-major matrix, of which the lower triangle is read, with its eigenvectors, one a column, and gives the
    /// eigenvalues from largest to smallest. Each is accurate to rounding in the largest magnitude among them. Nothing is allocated
    /// once the workspace has grown.
    /// </summary>
    /// <exception cref="ArgumentException">The sizes do not match, or an entry is not finite.</exception>
    public static void Decompose(MatrixSpan matrix, Span<double> values, Workspace workspace)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        MatrixGuard.SquareByColumns(matrix);
        Guard.Size(values.Length, matrix.Rows);
        Overlap.Refuse(values, matrix);
        using Workspace.Frame frame = workspace.Enter();
        int n = matrix.Rows;
        double scale = ScaleToUnit(matrix);
        Span<double> diagonal = workspace.Doubles(n), offDiagonal = workspace.Doubles(n);
        MatrixSpan vectors = workspace.Matrix(n, n);
        vectors.Clear();
        Tridiagonal.Reduce(matrix, diagonal, offDiagonal, workspace);
        TridiagonalEigen.Decompose(diagonal, offDiagonal, vectors, workspace);
        Tridiagonal.MultiplyByQ(matrix, vectors, workspace);

        Span<int> order = workspace.Take<int>(n);
        for (int j = 0; j < n; j++) order[j] = j;
        diagonal.Sort(order);
        for (int j = 0; j < n; j++)
        {
            values[j] = diagonal[n - 1 - j] / scale;
            vectors.Column(order[n - 1 - j]).CopyTo(matrix.Column(j));
        }
    }

    /// <summary>Scales by a power of two so that squares neither overflow nor vanish, and returns that power.</summary>
    private static double ScaleToUnit(MatrixSpan matrix)
    {
        double largest = 0;
        for (int j = 0; j < matrix.Columns; j++)
        {
            int bad = Vectors.IndexOfNonFinite(matrix.Column(j)[j..]);
            if (bad >= 0) throw new ArgumentException($"matrix[{j + bad}, {j}] is not finite.", nameof(matrix));
            largest = Math.Max(largest, Vectors.MaxAbs(matrix.Column(j)[j..]));
        }

        double scale = largest > 0 ? Math.ScaleB(1, Math.Min(-Math.ILogB(largest), 1023)) : 1;
        for (int j = 0; j < matrix.Columns; j++) Vectors.Scale(scale, matrix.Column(j)[j..]);
        return scale;
    }
}
