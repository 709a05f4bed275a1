using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>
/// The thin singular value decomposition A = U·diag(values)·Vᵀ, by QR and one-sided Jacobi rotations. Small singular values keep
/// their relative accuracy when the columns differ widely in scale. Nothing is allocated once the workspace has grown.
/// </summary>
public static class Svd
{
    private const int MostSweeps = 60;

    // On a matrix scaled to entries of at most 1, a squared length below this is too near underflow to rotate.
    private const double NegligibleSquare = 1e-280;

    /// <summary>Decomposes an m × n matrix in any layout, which is only read. With k = min(m, n), nothing larger than the matrix is formed.</summary>
    /// <param name="matrix">A.</param>
    /// <param name="values">Receives the k singular values, largest first.</param>
    /// <param name="u">Receives the m × k left vectors, in any layout; <c>default</c> skips them, which is much faster for a tall matrix.</param>
    /// <param name="v">Receives the n × k right vectors, in any layout; <c>default</c> skips them.</param>
    /// <param name="workspace">Scratch memory and threads.</param>
    /// <exception cref="ArgumentException">A size does not match, or an entry is not finite.</exception>
    public static void Decompose(MatrixView matrix, Span<double> values, MatrixSpan u, MatrixSpan v, Workspace workspace)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        int k = Math.Min(matrix.Rows, matrix.Columns);
        Guard.Size(values.Length, k);
        if (u.Columns > 0) Guard.Size(u.Rows, matrix.Rows);
        if (u.Columns > 0) Guard.Size(u.Columns, k);
        if (v.Columns > 0) Guard.Size(v.Rows, matrix.Columns);
        if (v.Columns > 0) Guard.Size(v.Columns, k);
        Overlap.Refuse(u, v);
        Overlap.Refuse(values, u);
        Overlap.Refuse(values, v);
        if (k == 0) return;
        if (matrix.Rows >= matrix.Columns) DecomposeTall(matrix, values, u, v, workspace);
        else DecomposeTall(matrix.Transpose(), values, v, u, workspace);
    }

    /// <summary>A = Q₁R₁, R₁P = Q₂R₂ and R₂ᵀJ = WΣ give U = Q₁Q₂J and V = PW (Drmač and Veselić).</summary>
    private static void DecomposeTall(MatrixView matrix, Span<double> values, MatrixSpan u, MatrixSpan v, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int k = matrix.Columns, leftColumns = u.Columns;
        MatrixSpan r = workspace.Matrix(k, k), w = workspace.Matrix(k, k), factors = workspace.Matrix(matrix.Rows, leftColumns);
        Span<double> outerScales = workspace.Doubles(k), innerScales = workspace.Doubles(k);
        Span<int> order = workspace.Take<int>(k);
        if (leftColumns == 0)
        {
            TallQr.Triangle(matrix, r, workspace);
        }
        else
        {
            // No length compares below NaN, so no column is set aside.
            matrix.CopyTo(factors);
            Householder.Factor(factors, outerScales, order, workspace, tolerance: double.NaN);
            CopyUpper(factors, r);
        }

        FactorWithPivoting(r, innerScales, order);
        CopyUpper(r, w.Transpose());
        double size = Math.Abs(r[0, 0]);
        for (int j = 0; j < k; j++)
        {
            if (Vectors.IndexOfNonFinite(w.Column(j)) >= 0) throw new ArgumentException("The matrix holds an entry that is not finite.", nameof(matrix));
            foreach (ref double entry in w.Column(j)) entry /= size > 0 ? size : 1;
        }

        MatrixSpan left = workspace.Matrix(matrix.Rows, leftColumns), rotations = left.Slice(0, 0, k, leftColumns);
        left.Clear();
        for (int j = 0; j < leftColumns; j++) left[j, j] = 1;
        for (int sweep = 0; sweep < MostSweeps && Sweep(w, rotations, values); sweep++) workspace.Cancellation.ThrowIfCancellationRequested();
        for (int j = 0; j < k; j++) values[j] = size * Normalize(w, j, workspace);
        for (int i = 0; i < v.Rows && v.Columns > 0; i++) w.View.Slice(i, 0, 1, k).CopyTo(v.Slice(order[i], 0, 1, k));
        if (leftColumns == 0) return;
        Householder.MultiplyByQ(r, innerScales, rotations, workspace);
        Householder.MultiplyByQ(factors, outerScales, left, workspace);
        left.View.CopyTo(u);
    }

    private static void CopyUpper(MatrixView source, MatrixSpan square)
    {
        for (int j = 0; j < square.Columns; j++)
        {
            for (int i = 0; i < square.Rows; i++) square.At(i, j) = i <= j ? source.At(i, j) : 0;
        }
    }

    /// <summary>Taking the longest column first grades R's rows, which is what makes the rotations converge in a few sweeps.</summary>
    [MethodImpl(Simd.Hot)]
    private static void FactorWithPivoting(MatrixSpan r, Span<double> scales, Span<int> order)
    {
        for (int j = 0; j < r.Columns; j++) (order[j], scales[j]) = (j, Vectors.Norm(r.Column(j)));
        for (int j = 0; j < r.Columns; j++)
        {
            int longest = IndexOfLargest(scales, j);
            Swap(r, j, longest);
            (order[j], order[longest]) = (order[longest], order[j]);
            Span<double> tail = r.Column(j)[(j + 1)..];
            scales[j] = Reflectors.Make(ref r[j, j], tail);
            for (int later = j + 1; later < r.Columns; later++)
            {
                Reflectors.Apply(scales[j], tail, ref r[j, later], r.Column(later)[(j + 1)..]);
                scales[later] = Vectors.Norm(r.Column(later)[(j + 1)..]);
            }
        }
    }

    /// <summary>Rotates every pair of columns that is not yet orthogonal, and says whether there was one. If not, it leaves them sorted.</summary>
    [MethodImpl(Simd.Hot)]
    private static bool Sweep(MatrixSpan w, MatrixSpan rotations, Span<double> squares)
    {
        double tolerance = 2.3e-16 * Math.Sqrt(w.Rows + 8);
        bool rotated = false;
        for (int j = 0; j < w.Columns; j++) squares[j] = Vectors.Dot(w.Column(j), w.Column(j));
        for (int i = 0; i < w.Columns; i++)
        {
            int longest = IndexOfLargest(squares, i);
            Swap(w, i, longest);
            if (rotations.Columns > 0) Swap(rotations, i, longest);
            (squares[i], squares[longest]) = (squares[longest], squares[i]);
            for (int j = i + 1; j < w.Columns; j++)
            {
                if (squares[j] < NegligibleSquare) continue;
                double product = Vectors.Dot(w.Column(i), w.Column(j));
                if (Math.Abs(product) <= tolerance * Math.Sqrt(squares[i]) * Math.Sqrt(squares[j])) continue;
                double gap = (squares[i] - squares[j]) / 2, tangent = product / (gap + Math.CopySign(double.Hypot(gap, product), gap));
                double cosine = 1 / Math.Sqrt(1 + (tangent * tangent)), shrunk = squares[j] - (tangent * product);
                Cholesky.Rotate(cosine, cosine * tangent, w.Column(i), w.Column(j));
                if (rotations.Columns > 0) Cholesky.Rotate(cosine, cosine * tangent, rotations.Column(i), rotations.Column(j));
                squares[i] += tangent * product;
                squares[j] = shrunk > 0.01 * squares[j] ? shrunk : Vectors.Dot(w.Column(j), w.Column(j));
                rotated = true;
            }
        }

        return rotated;
    }

    /// <summary>Scales a column to length 1 and returns its length. A null column becomes a direction orthogonal to the earlier ones.</summary>
    private static double Normalize(MatrixSpan w, int j, Workspace workspace)
    {
        Span<double> column = w.Column(j);
        double length = Vectors.Norm(column), remaining = length;
        if (length * length < NegligibleSquare)
        {
            // The axis that the earlier columns cover least has the most left over.
            using Workspace.Frame frame = workspace.Enter();
            Span<double> uncovered = workspace.Zeros(w.Rows);
            for (int earlier = 0; earlier < j; earlier++)
            {
                Vectors.Multiply(w.Column(earlier), w.Column(earlier), column);
                Vectors.AddScaled(-1, column, uncovered);
            }

            column.Clear();
            column[IndexOfLargest(uncovered, 0)] = 1;
            (length, remaining) = (0,
                GramSchmidt.Orthogonalize(w.Slice(0, 0, w.Rows, j), column, uncovered[..j], GramSchmidtMethod.Reorthogonalized, workspace));
        }

        Vectors.Scale(1 / remaining, column);
        return length;
    }

    private static int IndexOfLargest(ReadOnlySpan<double> values, int from)
    {
        int best = from;
        for (int j = from + 1; j < values.Length; j++) best = values[j] > values[best] ? j : best;
        return best;
    }

    private static void Swap(MatrixSpan matrix, int first, int second)
    {
        Span<double> a = matrix.Column(first), b = matrix.Column(second);
        for (int i = 0; i < a.Length && first != second; i++) (a[i], b[i]) = (b[i], a[i]);
    }
}
