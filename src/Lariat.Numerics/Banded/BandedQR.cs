using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>
/// Least squares for a matrix whose rows each have one short run of entries, by Givens rotations, a row at a time. Rows may differ in
/// size by any factor. The band of R is kept as <see cref="BandedCholesky"/> keeps L = Rᵀ: entry (d, j) is R[j, j + d]. Start from a band
/// and a right-hand side of zeros, and add the rows <b>in order of their first column</b>. Nothing is allocated.
/// </summary>
public static class BandedQR
{
    /// <summary>Rotates one row into R.</summary>
    /// <param name="band">R so far.</param>
    /// <param name="rotated">Qᵀy so far, one entry a column.</param>
    /// <param name="first">The column of the row's first entry; at least that of every earlier row.</param>
    /// <param name="row">As many entries as the band has rows, which are overwritten. Those beyond the last column must be zero.</param>
    /// <param name="target">The row's entry of y.</param>
    /// <returns>What the row adds to the residual sum of squares.</returns>
    /// <exception cref="ArgumentException">The sizes do not match, or the band is not column-major.</exception>
    [MethodImpl(Hot)]
    public static double AddRow(in MatrixSpan band, Span<double> rotated, int first, Span<double> row, double target)
    {
        BandedCholesky.CheckLayout(band.View, nameof(band));
        Guard.Size(row.Length, band.Rows);
        Guard.Size(rotated.Length, band.Columns);
        Guard.Range(first, 1, band.Columns);
        Guard.Apart(row, rotated);
        Overlap.Refuse(row, band);
        Overlap.Refuse(rotated, band);
        int length = Math.Min(row.Length, rotated.Length - first);
        ref double incoming = ref Start(row), sides = ref rotated[first];
        for (int i = 0; i < length; i++)
        {
            double entry = At(ref incoming, i);
            if (entry == 0) continue;
            ref double kept = ref band.At(0, first + i);
            double diagonal = kept, squares = (diagonal * diagonal) + (entry * entry);
            double norm = diagonal == 0 ? Math.Abs(entry) : squares is > 1e-280 and < 1e280 ? Math.Sqrt(squares) : double.Hypot(diagonal, entry);
            double cosine = diagonal / norm, sine = entry / norm, side = At(ref sides, i);
            kept = norm;
            for (int d = 1; d < length - i; d++)
            {
                double upper = At(ref kept, d), lower = At(ref incoming, i + d);
                (At(ref kept, d), At(ref incoming, i + d)) = ((cosine * upper) + (sine * lower), (cosine * lower) - (sine * upper));
            }

            (At(ref sides, i), target) = ((cosine * side) + (sine * target), (cosine * target) - (sine * side));
        }

        return target * target;
    }

    /// <summary>Turns Qᵀy into the least-squares solution, R⁻¹Qᵀy. A zero on the diagonal gives infinities, not an exception.</summary>
    /// <exception cref="ArgumentException">The sizes do not match, or the band is not column-major.</exception>
    [MethodImpl(Hot)]
    public static void Solve(MatrixView band, Span<double> rotated)
    {
        BandedCholesky.CheckLayout(band);
        Guard.Size(rotated.Length, band.Columns);
        Overlap.Refuse(rotated, band);
        for (int j = rotated.Length - 1; j >= 0; j--)
        {
            double sum = rotated[j], reciprocal = 1 / band.At(0, j);
            for (int d = Math.Min(band.Rows, rotated.Length - j) - 1; d > 0; d--) sum -= band.At(d, j) * rotated[j + d];
            rotated[j] = sum * reciprocal;
        }
    }

    /// <summary>
    /// <see cref="AddRow"/> for rows that share their first column; the block's last column is y, and the block is overwritten. A tall
    /// block is first reduced to a triangle by modified Gram–Schmidt, which is as stable as rotations and runs on vectors.
    /// </summary>
    [MethodImpl(Hot)]
    internal static double AddRows(in MatrixSpan band, Span<double> rotated, int first, in MatrixSpan block)
    {
        int width = band.Rows;
        Guard.Size(block.Columns, width + 1);
        Span<double> row = stackalloc double[width + 1];
        double leftOver = 0;
        if (block.Rows <= width)
        {
            for (int i = 0; i < block.Rows; i++)
            {
                for (int c = 0; c <= width; c++) row[c] = block.At(i, c);
                leftOver += AddRow(band, rotated, first, row[..width], row[width]);
            }

            return leftOver;
        }

        for (int pivot = 0; pivot < width; pivot++)
        {
            Span<double> column = block.Column(pivot);
            double squares = Vectors.Dot(column, column);
            if (squares < 1e-290) continue;
            row.Clear();
            row[pivot] = Math.Sqrt(squares);
            for (int c = pivot + 1; c <= width; c++)
            {
                double product = Vectors.Dot(column, block.Column(c));
                Vectors.AddScaled(-product / squares, column, block.Column(c));
                row[c] = product / row[pivot];
            }

            leftOver += AddRow(band, rotated, first, row[..width], row[width]);
        }

        return leftOver + Vectors.Dot(block.Column(width), block.Column(width));
    }
}
