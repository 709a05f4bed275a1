using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>
/// A = LLᵀ for a symmetric positive definite band matrix of order n with k diagonals below its own, in O(nk²). A band is a column-major
/// (k + 1) × n matrix whose entry (d, j) is A[j + d, j]; entries that fall outside A are ignored. Nothing is allocated once the
/// workspace has grown. A band that is not column-major, or sizes that do not match, raise <see cref="ArgumentException"/>.
/// </summary>
public static class BandedCholesky
{
    /// <summary>Overwrites the band of A with that of L.</summary>
    /// <returns>False, with the band spoilt, if the matrix is not positive definite.</returns>
    [MethodImpl(Hot)]
    public static bool TryFactor(MatrixSpan band)
    {
        CheckLayout(band);
        for (int j = 0; j < band.Columns; j++)
        {
            Span<double> column = band.Column(j)[..Math.Min(band.Rows, band.Columns - j)];
            if (column[0] is not (> 0 and < double.PositiveInfinity)) return false;
            double reciprocal = 1 / Math.Sqrt(column[0]);
            foreach (ref double entry in column) entry *= reciprocal;
            for (int d = 1; d < column.Length; d++)
            {
                for (int e = d; e < column.Length; e++) band.At(e - d, j + d) -= column[d] * column[e];
            }
        }

        return true;
    }

    /// <summary>b ← A⁻¹b, given the factor.</summary>
    [MethodImpl(Hot)]
    public static void Solve(MatrixView factor, Span<double> b)
    {
        CheckLayout(factor);
        Guard.Size(b.Length, factor.Columns);
        Overlap.Refuse(b, factor);
        for (int j = 0; j < b.Length; j++)
        {
            double solved = b[j] /= factor.At(0, j);
            for (int d = Math.Min(factor.Rows, b.Length - j) - 1; d > 0; d--) b[j + d] -= factor.At(d, j) * solved;
        }

        BandedQR.Solve(factor, b);
    }

    /// <summary>Writes the band of A⁻¹, given the factor from this class or from <see cref="BandedQR"/>. The two may be the same memory.</summary>
    /// <remarks>
    /// Takahashi's recurrence, carried on a square root of the last k × k block of the inverse. On the block itself, rounding errors
    /// grow with the cube of the distance over which the inverse decays, which ruins a smooth fit on many knots.
    /// </remarks>
    [MethodImpl(Hot)]
    public static void InvertBand(MatrixView factor, MatrixSpan inverse, Workspace workspace)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        CheckLayout(factor);
        Guard.Size(inverse.Rows, factor.Rows);
        Guard.Size(inverse.Columns, factor.Columns);
        using var source = new Unaliased(factor, inverse);
        factor = source.View;
        using Workspace.Frame frame = workspace.Enter();
        int width = factor.Rows, k = width - 1;

        // Row d of the root, d ≥ 1, stands for unknown j + d and has d entries; row 0 is made for unknown j.
        ref double root = ref Start(workspace.Zeros(checked(width * width)));
        for (int j = factor.Columns - 1; j >= 0; j--)
        {
            int reach = Math.Min(k, factor.Columns - 1 - j);
            double reciprocal = 1 / factor.At(0, j);
            for (int c = 0; c < k; c++)
            {
                double sum = 0;
                for (int d = c + 1; d <= reach; d++) sum -= factor.At(d, j) * At(ref root, (d * width) + c);
                At(ref root, c) = sum * reciprocal;
            }

            for (int d = 1; d <= k; d++)
            {
                double sum = 0;
                for (int c = 0; c < d; c++) sum += At(ref root, c) * At(ref root, (d * width) + c);
                inverse.At(d, j) = sum;
            }

            double squares = reciprocal * reciprocal, gathered = reciprocal;
            for (int c = k - 1; c >= 0; c--)
            {
                double entry = At(ref root, c), length = Math.Sqrt(squares += entry * entry), scale = 1 / length;
                double cosine = entry * scale, sine = gathered * scale;
                for (int d = c + 1; d < k; d++)
                {
                    ref double pair = ref At(ref root, (d * width) + c);
                    double left = pair, right = At(ref pair, 1);
                    (pair, At(ref pair, 1)) = ((cosine * left) + (sine * right), (cosine * right) - (sine * left));
                }

                gathered = length;
            }

            (inverse.At(0, j), root) = (squares, gathered);
            for (int d = k; d > 0; d--)
            {
                for (int c = 0; c < d; c++) At(ref root, (d * width) + c) = At(ref root, ((d - 1) * width) + c);
                At(ref root, (d * width) + d) = 0;
            }
        }
    }

    internal static void CheckLayout(in MatrixView band, [CallerArgumentExpression(nameof(band))] string name = "")
    {
        if (band.Rows == 0 || !band.HasContiguousColumns) throw new ArgumentException("A band must be column-major, with the diagonal in its first row.", name);
    }
}
