using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>
/// The eigenpairs of D + zzᵀ, for increasing and distinct d and no zero in z. Its eigenvalues are the roots of 1 + Σ zⱼ² / (dⱼ − λ),
/// one above each pole.
/// </summary>
internal static class RankOneEigen
{
    private const double Epsilon = 1.1102230246251565e-16;
    private const int MostSteps = 200;

    /// <summary>The vectors are those of the z for which the computed roots are exact, which makes them orthogonal (Gu and Eisenstat, 1994).</summary>
    [MethodImpl(Hot)]
    public static void Decompose(ReadOnlySpan<double> poles, ReadOnlySpan<double> z, Span<double> roots, MatrixSpan vectors, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int n = poles.Length;
        Span<double> squares = workspace.Doubles(n), exact = workspace.Doubles(n), ratios = workspace.Doubles(n);
        Vectors.Multiply(z, z, squares);
        exact.Fill(1);
        for (int i = 0; i < n; i++)
        {
            roots[i] = Root(i, poles, squares, vectors.Column(i));
            Vectors.Add(-poles[i], poles, ratios);
            ratios[i] = 1;
            Vectors.Divide(vectors.Column(i), ratios, ratios);
            Vectors.Multiply(exact, ratios, exact);
        }

        for (int j = 0; j < n; j++) exact[j] = Math.CopySign(Math.Sqrt(Math.Abs(exact[j])), z[j]);
        for (int i = 0; i < n; i++)
        {
            Span<double> vector = vectors.Column(i);
            Vectors.Divide(exact, vector, vector);
            Vectors.Scale(1 / Vectors.Norm(vector), vector);
        }
    }

    /// <summary>
    /// Finds root i as an offset from its nearer pole, so that every dⱼ − λ keeps its digits, and writes those. Each step solves a model
    /// with two poles that matches the sums on either side (Li's middle way), and bisects if that leaves the bracket.
    /// </summary>
    [MethodImpl(Hot)]
    private static double Root(int i, ReadOnlySpan<double> poles, ReadOnlySpan<double> squares, Span<double> gaps)
    {
        if (poles.Length == 1) return poles[0] - (gaps[0] = -squares[0]);
        bool isLast = i == poles.Length - 1;
        int split = isLast ? i : i + 1;
        double origin = poles[i], low = 0, high = isLast ? 2 * Vectors.Sum(squares) : poles[i + 1] - origin, offset = high / 2;
        for (int step = 0; step < MostSteps; step++)
        {
            (double left, double leftSlope) = Sums(poles[..split], squares, origin, offset);
            (double right, double rightSlope) = Sums(poles[split..], squares[split..], origin, offset);
            double value = 1 + left + right, slope = leftSlope + rightSlope;
            if (step == 0 && !isLast && value < 0) (origin, offset, high) = (poles[i + 1], -offset, 0);
            if (Math.Abs(value) <= Epsilon * (2 + (4 * (Math.Abs(left) + Math.Abs(right))) + (Math.Abs(offset) * slope))) break;
            if (value < 0) low = offset;
            else high = offset;

            double below = poles[split - 1] - origin - offset, above = poles[split] - origin - offset, side = isLast ? 1 : -1;
            double a = ((below + above) * value) - (below * above * slope), b = below * above * value, c = value - (below * leftSlope) - (above * rightSlope);
            double root = side * Math.Sqrt(Math.Abs((a * a) - (4 * b * c))), next = offset + (side * a >= 0 ? (a + root) / (2 * c) : 2 * b / (a - root));
            if (next != offset && !(next > low && next < high)) next = (low + high) / 2;
            if (!(next > low && next < high)) break;
            offset = next;
        }

        Vectors.Add(-origin, poles, gaps);
        Vectors.Add(-offset, gaps, gaps);
        return origin + offset;
    }

    /// <summary>Σ zⱼ² / (dⱼ − λ) and its derivative.</summary>
    [MethodImpl(Hot)]
    private static (double Sum, double Slope) Sums(ReadOnlySpan<double> poles, ReadOnlySpan<double> squares, double origin, double offset)
    {
        Vector<double> sums = default, slopes = default, origins = new(origin), offsets = new(offset);
        int j = 0;
        for (; j <= poles.Length - Width; j += Width)
        {
            Vector<double> reciprocal = Vector<double>.One / (Load(ref Start(poles), j) - origins - offsets), term = Load(ref Start(squares), j) * reciprocal;
            (sums, slopes) = (sums + term, Fma(term, reciprocal, slopes));
        }

        double sum = Vector.Sum(sums), slope = Vector.Sum(slopes);
        for (; j < poles.Length; j++)
        {
            double reciprocal = 1 / (poles[j] - origin - offset), term = squares[j] * reciprocal;
            (sum, slope) = (sum + term, slope + (term * reciprocal));
        }

        return (sum, slope);
    }
}
