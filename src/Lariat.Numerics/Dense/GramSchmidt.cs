namespace Lariat.Numerics;

/// <summary>The ways of taking earlier directions out of a column. κ is the matrix's condition number and ε the rounding unit.</summary>
public enum GramSchmidtMethod
{
    /// <summary>Classical, done twice: Q is orthogonal to within ε.</summary>
    Reorthogonalized,

    /// <summary>One direction at a time: Q is orthogonal to within εκ.</summary>
    Modified,

    /// <summary>All directions at once: Q is orthogonal to within εκ².</summary>
    Classical,
}

/// <summary>A = QR by Gram-Schmidt orthogonalisation. Nothing is allocated once the workspace has grown.</summary>
public static class GramSchmidt
{
    /// <summary>Overwrites a column-major matrix with Q. A column that depends on earlier ones becomes zero, as does its row of R.</summary>
    /// <param name="matrix">A on entry, Q on return.</param>
    /// <param name="r">Receives R; square and column-major.</param>
    /// <param name="workspace">Scratch memory.</param>
    /// <param name="method">The variant.</param>
    /// <param name="tolerance">A column is dependent if no more than this fraction of its length is orthogonal to the earlier ones.</param>
    /// <returns>The rank.</returns>
    /// <exception cref="ArgumentException">A matrix is not column-major, or a size does not match.</exception>
    public static int Factor(
        MatrixSpan matrix, MatrixSpan r, Workspace workspace, GramSchmidtMethod method = GramSchmidtMethod.Reorthogonalized, double tolerance = 1e-11)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)method, (uint)GramSchmidtMethod.Classical, nameof(method));
        Householder.RequireColumns(matrix, nameof(matrix));
        MatrixGuard.SquareByColumns(r);
        Guard.Size(r.Columns, matrix.Columns);
        Overlap.Refuse(r, matrix);
        r.Clear();
        int rank = 0;
        for (int j = 0; j < matrix.Columns; j++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            Span<double> column = matrix.Column(j);
            double before = Vectors.Norm(column), after = Orthogonalize(matrix.Slice(0, 0, matrix.Rows, j), column, r.Column(j)[..j], method, workspace);
            if (after <= tolerance * before || rank == matrix.Rows)
            {
                column.Clear();
                continue;
            }

            Vectors.Scale(1 / after, column);
            (r[j, j], rank) = (after, rank + 1);
        }

        return rank;
    }

    /// <summary>Takes orthonormal directions out of a vector, adds its components along them, and returns the length that is left.</summary>
    internal static double Orthogonalize(MatrixView basis, Span<double> vector, Span<double> components, GramSchmidtMethod method, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> along = workspace.Doubles(basis.Columns);
        int step = method == GramSchmidtMethod.Modified ? 1 : basis.Columns;
        for (int pass = method == GramSchmidtMethod.Reorthogonalized ? 2 : 1; pass > 0; pass--)
        {
            along.Clear();
            for (int k = 0; k < basis.Columns; k += step)
            {
                MatrixView directions = basis.Slice(0, k, basis.Rows, step);
                ColumnKernels.Project(directions, [], [], 1, vector, along.Slice(k, step));
                ColumnKernels.Combine(directions, [], [], -1, along.Slice(k, step), vector);
            }

            Vectors.AddScaled(1, along, components);
        }

        return Vectors.Norm(vector);
    }
}
