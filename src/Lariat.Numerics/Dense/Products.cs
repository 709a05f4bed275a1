namespace Lariat.Numerics;

/// <summary>
/// Matrix products, for any layout; pass <see cref="MatrixView.Transpose"/> for a transposed operand. Sizes that do not match, and a
/// result that overlaps an operand, raise <see cref="ArgumentException"/>. Nothing is allocated once the workspace has grown.
/// </summary>
public static class Products
{
    /// <summary>y ← alpha·Ax + beta·y (GEMV).</summary>
    public static void Multiply(MatrixView a, ReadOnlySpan<double> x, Span<double> y, double alpha = 1, double beta = 0)
    {
        Guard.Size(x.Length, a.Columns);
        Guard.Size(y.Length, a.Rows);
        Guard.Apart(y, x);
        Overlap.Refuse(y, a);
        if (beta == 0) y.Clear();
        else if (beta != 1) Vectors.Scale(beta, y);
        AddProduct(alpha, a, x, y);
    }

    /// <summary>y ← y + alpha·Ax, unchecked.</summary>
    internal static void AddProduct(double alpha, in MatrixView a, ReadOnlySpan<double> x, Span<double> y)
    {
        if (a.HasContiguousRows && (a.Columns > 1 || !a.HasContiguousColumns))
        {
            ColumnKernels.Project(a.Transpose(), [], [], alpha, x, y);
        }
        else if (a.HasContiguousColumns)
        {
            ColumnKernels.Combine(a, [], [], alpha, x, y);
        }
        else
        {
            for (int j = 0; j < a.Columns; j++)
            {
                for (int i = 0; i < a.Rows; i++) y[i] += alpha * x[j] * a.At(i, j);
            }
        }
    }

    /// <summary>C ← alpha·AB + beta·C (GEMM).</summary>
    public static void Multiply(MatrixView a, MatrixView b, MatrixSpan c, Workspace workspace, double alpha = 1, double beta = 0)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        Guard.Size(b.Rows, a.Columns);
        Guard.Size(c.Rows, a.Rows);
        Guard.Size(c.Columns, b.Columns);
        Overlap.Refuse(c, a);
        Overlap.Refuse(c, b);
        c.Scale(beta);
        AddProduct(alpha, a, b, c, workspace);
    }

    /// <summary>C ← C + alpha·AB, for a C that is known to be apart from both.</summary>
    internal static void AddProduct(double alpha, in MatrixView a, in MatrixView b, MatrixSpan c, Workspace workspace)
    {
        if (c.View.HasContiguousColumns) BlockedProduct.Add(alpha, a.Transpose(), b, c, workspace);
        else BlockedProduct.Add(alpha, b, a.Transpose(), c.Transpose(), workspace);
    }

    /// <summary>C ← alpha·AᵀA + beta·C (SYRK), for symmetric C. Both triangles are written.</summary>
    public static void Gram(MatrixView a, MatrixSpan c, Workspace workspace, double alpha = 1, double beta = 0)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        Guard.Size(c.Rows, a.Columns);
        Guard.Size(c.Columns, a.Columns);
        Overlap.Refuse(c, a);
        if (!c.View.HasContiguousColumns) c = c.Transpose();
        c.Scale(beta);
        BlockedProduct.AddGram(alpha, a, c, workspace);
        MatrixCopy.MirrorLower(c);
    }
}
