using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>
/// A = LLᵀ for a symmetric positive definite matrix, in place in the lower triangle of a column-major matrix. The upper triangle is
/// neither read nor written. Nothing is allocated once the workspace has grown.
/// </summary>
public static class Cholesky
{
    private const int PanelColumns = 24;

    /// <summary>Overwrites the lower triangle with L.</summary>
    /// <returns>False, with the triangle spoilt, if the matrix is not finite and positive definite.</returns>
    public static bool TryFactor(MatrixSpan matrix, Workspace workspace)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        MatrixGuard.SquareByColumns(matrix);
        return FactorColumns(matrix, [], workspace);
    }

    /// <summary>b ← A⁻¹b, given the factor.</summary>
    public static void Solve(MatrixView factor, Span<double> b)
    {
        Triangular.SolveLower(factor, b);
        Triangular.SolveUpper(factor.Transpose(), b);
    }

    /// <summary>Turns the factor of A into that of A + vvᵀ in O(n²). The vector is overwritten.</summary>
    [MethodImpl(Hot)]
    public static void Update(MatrixSpan factor, Span<double> v)
    {
        MatrixGuard.SquareByColumns(factor);
        Guard.Size(v.Length, factor.Rows);
        Overlap.Refuse(v, factor);
        for (int j = 0; j < v.Length; j++)
        {
            double diagonal = factor.At(j, j), length = Math.Sqrt((diagonal * diagonal) + (v[j] * v[j]));
            if (length > 0) Rotate(diagonal / length, v[j] / length, factor.Column(j)[j..], v[j..]);
        }
    }

    /// <summary>Turns the factor of A into that of A − vvᵀ in O(n²). The vector is overwritten.</summary>
    /// <returns>False, with the factor unchanged, if A − vvᵀ is not positive definite.</returns>
    public static bool TryDowndate(MatrixSpan factor, Span<double> v)
    {
        MatrixGuard.SquareByColumns(factor);
        Triangular.SolveLower(factor, v);
        double slack = 1 - Vectors.Dot(v, v);
        if (!(slack > 0)) return false;

        // The rotations that gather (L⁻¹v, √slack) into its last entry take v out of L. The entries of v are reused as they fall free.
        double gathered = Math.Sqrt(slack);
        for (int j = v.Length - 1; j >= 0; j--)
        {
            double entry = v[j], length = Math.Sqrt((gathered * gathered) + (entry * entry));
            v[j] = 0;
            Rotate(gathered / length, -entry / length, factor.Column(j)[j..], v[j..]);
            gathered = length;
        }

        return true;
    }

    /// <summary>
    /// Factors a semidefinite matrix plus whatever it takes on the diagonal to keep pivot j at <c>smallestPivots[j]</c> or more.
    /// </summary>
    internal static void FactorWithFloor(MatrixSpan matrix, ReadOnlySpan<double> smallestPivots, Workspace workspace)
    {
        MatrixGuard.SquareByColumns(matrix);
        Guard.Size(smallestPivots.Length, matrix.Rows);
        FactorColumns(matrix, smallestPivots, workspace);
    }

    /// <summary>(x, y) ← (cosine·x + sine·y, cosine·y − sine·x).</summary>
    [MethodImpl(Hot)]
    internal static void Rotate(double cosine, double sine, Span<double> x, Span<double> y)
    {
        Guard.Size(y.Length, x.Length);
        Vector<double> c = new(cosine), s = new(sine), minusS = -s;
        int i = 0;
        for (; i <= x.Length - Width; i += Width)
        {
            Vector<double> a = Load(ref Start(x), i), b = Load(ref Start(y), i);
            Store(Fma(s, b, c * a), ref Start(x), i);
            Store(Fma(minusS, a, c * b), ref Start(y), i);
        }

        for (; i < x.Length; i++) (x[i], y[i]) = ((cosine * x[i]) + (sine * y[i]), (cosine * y[i]) - (sine * x[i]));
    }

    /// <summary>Factors a tall block whose top is on the diagonal, halving it so that nearly all the work is matrix products.</summary>
    private static bool FactorColumns(MatrixSpan block, ReadOnlySpan<double> floors, Workspace workspace)
    {
        if (block.Columns <= PanelColumns || block.Rows <= 2 * PanelColumns) return FactorPanel(block, floors);
        int half = ((block.Columns / 2) + 11) / 12 * 12, rest = block.Columns - half, below = block.Rows - block.Columns;
        if (!FactorColumns(block.Slice(0, 0, block.Rows, half), floors, workspace)) return false;
        MatrixView beside = block.Slice(half, 0, rest, half).Transpose(), under = block.Slice(block.Columns, 0, below, half).Transpose();
        BlockedProduct.AddGram(-1, beside, block.Slice(half, half, rest, rest), workspace);
        BlockedProduct.Add(-1, under, beside, block.Slice(block.Columns, half, below, rest), workspace);
        return FactorColumns(block.Slice(half, half, block.Rows - half, rest), floors.IsEmpty ? floors : floors[half..], workspace);
    }

    [MethodImpl(Hot)]
    private static bool FactorPanel(MatrixSpan panel, ReadOnlySpan<double> floors)
    {
        Span<double> row = stackalloc double[2 * PanelColumns];
        for (int j = 0; j < panel.Columns; j++)
        {
            Span<double> column = panel.Column(j)[j..];
            for (int k = 0; k < j; k++) row[k] = panel.At(j, k);
            ColumnKernels.Combine(panel.Slice(j, 0, column.Length, j), [], [], -1, row[..j], column);
            if (!floors.IsEmpty && !(column[0] >= floors[j])) column[0] = floors[j];
            if (column[0] is not (> 0 and < double.PositiveInfinity)) return false;
            Vectors.Scale(1 / Math.Sqrt(column[0]), column);
        }

        return true;
    }
}
