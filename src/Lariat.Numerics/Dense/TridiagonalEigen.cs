using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>
/// The eigenvectors of a symmetric tridiagonal matrix of norm near 1, by Cuppen's divide and conquer: the two halves are solved apart
/// and joined by a rank-one update, so that nearly all the work is matrix products. Small blocks take implicit QR steps.
/// </summary>
internal static class TridiagonalEigen
{
    private const double Epsilon = 1.1102230246251565e-16;
    private const int SmallBlock = 32;

    [Flags]
    private enum Halves : byte
    {
        Top = 1,
        Bottom = 2,
    }

    /// <summary>Overwrites the diagonal with the eigenvalues, in no order, and a matrix of zeros with their vectors.</summary>
    public static void Decompose(Span<double> d, Span<double> e, MatrixSpan vectors, Workspace workspace)
    {
        int n = d.Length, half = n / 2;
        if (n <= SmallBlock)
        {
            Iterate(d, e, vectors);
            return;
        }

        workspace.Cancellation.ThrowIfCancellationRequested();
        double link = e[half - 1];
        d[half - 1] -= Math.Abs(link);
        d[half] -= Math.Abs(link);
        Decompose(d[..half], e, vectors.Slice(0, 0, half, half), workspace);
        Decompose(d[half..], e[half..], vectors.Slice(half, half, n - half, n - half), workspace);
        Join(d, link, vectors, workspace);
    }

    /// <summary>The whole is Q(D + ρzzᵀ)Qᵀ, where Q holds the halves' vectors and z is made of the two rows at the cut.</summary>
    private static void Join(Span<double> d, double link, MatrixSpan vectors, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int n = d.Length, half = n / 2;
        Span<double> z = workspace.Doubles(n), poles = workspace.Doubles(n);
        Span<int> order = workspace.Take<int>(n);
        Span<Halves> filled = workspace.Take<Halves>(n);
        for (int j = 0; j < n; j++)
            (z[j], filled[j], order[j]) = j < half ? (vectors[half - 1, j], Halves.Top, j)
                : (link < 0 ? -vectors[half, j] : vectors[half, j], Halves.Bottom, j);

        d.CopyTo(poles);
        poles.Sort(order);
        int count = Deflate(d, z, Math.Abs(link), vectors, filled, order);
        if (count == 0) return;
        Span<double> weights = workspace.Doubles(count), roots = workspace.Doubles(count);
        for (int k = 0; k < count; k++) (poles[k], weights[k]) = (d[order[k]], z[order[k]] * Math.Sqrt(Math.Abs(link)));
        MatrixSpan update = workspace.Matrix(count, count);
        RankOneEigen.Decompose(poles[..count], weights, roots, update, workspace);
        for (int k = 0; k < count; k++) d[order[k]] = roots[k];
        Multiply(vectors.Slice(0, 0, half, n), Halves.Top, filled, order[..count], update, workspace);
        Multiply(vectors.Slice(half, 0, n - half, n), Halves.Bottom, filled, order[..count], update, workspace);
    }

    /// <summary>
    /// Sets aside the pairs that the update leaves alone: those with a negligible z, and of two nearly equal eigenvalues the one whose z
    /// a rotation removes. The others stay at the front of the order, and their number is returned.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static int Deflate(Span<double> d, Span<double> z, double rho, MatrixSpan vectors, Span<Halves> filled, Span<int> order)
    {
        double tolerance = 4 * Epsilon * Math.Max(1, Math.Max(Vectors.MaxAbs(d), rho));
        int count = 0;
        foreach (int j in order)
        {
            if (rho * Math.Abs(z[j]) <= tolerance) continue;
            int before = count > 0 ? order[count - 1] : j;
            double length = Math.Sqrt((z[before] * z[before]) + (z[j] * z[j])), c = z[j] / length, s = -z[before] / length, gap = d[j] - d[before];
            if (count > 0 && Math.Abs(gap * c * s) <= tolerance)
            {
                Cholesky.Rotate(c, s, vectors.Column(before), vectors.Column(j));
                (d[before], d[j], z[j], filled[j]) = (d[before] + (s * s * gap), d[j] - (s * s * gap), length, filled[j] | filled[before]);
                count--;
            }

            order[count++] = j;
        }

        return count;
    }

    /// <summary>Multiplies the listed columns of one half by the update, passing over those that are zero in it.</summary>
    private static void Multiply(MatrixSpan rows, Halves half, ReadOnlySpan<Halves> filled, ReadOnlySpan<int> columns, MatrixView update, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> used = workspace.Take<int>(columns.Length);
        MatrixSpan gathered = workspace.Matrix(rows.Rows, columns.Length), product = workspace.Matrix(rows.Rows, columns.Length);
        int count = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            if ((filled[columns[k]] & half) == 0) continue;
            rows.Column(columns[k]).CopyTo(gathered.Column(count));
            used[count++] = k;
        }

        if (count == 0) return;
        product.Clear();
        BlockedProduct.Add(1, gathered.View.Slice(0, 0, rows.Rows, count).Transpose(), new Operand(update) { RowList = used[..count] }, product, workspace);
        for (int k = 0; k < columns.Length; k++) product.Column(k).CopyTo(rows.Column(columns[k]));
    }

    /// <summary>Implicit QR steps with Wilkinson's shift.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Iterate(Span<double> d, Span<double> e, MatrixSpan vectors)
    {
        for (int j = 0; j < d.Length; j++) vectors[j, j] = 1;
        for (int last = d.Length - 1; last > 0;)
        {
            int first = last;
            while (first > 0 && Math.Abs(e[first - 1]) > (Epsilon * (Math.Abs(d[first - 1]) + Math.Abs(d[first]))) + 1e-60) first--;
            if (first > 0) e[first - 1] = 0;
            if (first == last) last--;
            else Sweep(d, e, first, last, vectors);
        }
    }

    /// <summary>Chases one bulge from <paramref name="first"/> to <paramref name="last"/>, turning the vectors with it.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Sweep(Span<double> d, Span<double> e, int first, int last, MatrixSpan vectors)
    {
        double gap = (d[last - 1] - d[last]) / 2, corner = e[last - 1] * e[last - 1];
        double shift = d[last] - (corner / (gap + Math.CopySign(Math.Sqrt((gap * gap) + corner), gap)));
        double x = d[first] - shift, bulge = e[first];
        for (int k = first; k < last; k++)
        {
            double length = Math.Sqrt((x * x) + (bulge * bulge));
            if (length < 1e-140) length = double.Hypot(x, bulge);
            (double c, double s) = length > 0 ? (x / length, bulge / length) : (1, 0);
            if (k > first) e[k - 1] = length;
            double mixed = (s * (d[k + 1] - d[k])) + (2 * c * e[k]);
            d[k] += s * mixed;
            d[k + 1] -= s * mixed;
            x = e[k] = (c * mixed) - e[k];
            if (k + 1 < last) (bulge, e[k + 1]) = (s * e[k + 1], c * e[k + 1]);
            Cholesky.Rotate(c, s, vectors.Column(k), vectors.Column(k + 1));
        }
    }
}
