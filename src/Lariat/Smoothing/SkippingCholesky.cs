using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Cholesky's factorisation of a small Gram matrix that leaves out each column that the earlier ones span.</summary>
internal static class SkippingCholesky
{
    /// <summary>The share of a column's sum of squares that must be its own; below it, normal equations give mostly rounding error.</summary>
    private const double LeastOwnShare = 1e-11;

    /// <summary>Overwrites the lower triangle with L, but with reciprocals on the diagonal, and zeros for a column that is left out.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Factor(in MatrixSpan gram)
    {
        for (int j = 0; j < gram.Columns; j++)
        {
            double pivot = gram.At(j, j);
            for (int k = 0; k < j; k++) pivot -= gram.At(j, k) * gram.At(j, k);
            double reciprocal = gram.At(j, j) = pivot > LeastOwnShare * gram.At(j, j) ? 1 / Math.Sqrt(pivot) : 0;
            for (int i = j + 1; i < gram.Columns; i++)
            {
                double sum = gram.At(i, j);
                for (int k = 0; k < j; k++) sum -= gram.At(i, k) * gram.At(j, k);
                gram.At(i, j) = sum * reciprocal;
            }
        }
    }

    /// <summary>b ← A⁻¹b over the columns that were kept, and zero for the others.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Solve(in MatrixSpan factor, Span<double> b)
    {
        for (int i = 0; i < b.Length; i++)
        {
            double sum = b[i];
            for (int k = 0; k < i; k++) sum -= factor.At(i, k) * b[k];
            b[i] = sum * factor.At(i, i);
        }

        for (int i = b.Length - 1; i >= 0; i--)
        {
            double sum = b[i];
            for (int k = i + 1; k < b.Length; k++) sum -= factor.At(k, i) * b[k];
            b[i] = sum * factor.At(i, i);
        }
    }
}
