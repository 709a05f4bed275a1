using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>A = QTQᵀ with T tridiagonal, by Householder reflections (Golub and Van Loan, section 8.3).</summary>
internal static class Tridiagonal
{
    private const int Block = 32;

    /// <summary>Reads the lower triangle and leaves reflection j, scaled so that H = I − vvᵀ, below the diagonal of column j.</summary>
    public static void Reduce(MatrixSpan a, Span<double> diagonal, Span<double> offDiagonal, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int n = a.Rows;
        Span<double> oldV = workspace.Zeros(n), oldW = workspace.Zeros(n), w = workspace.Doubles(n);
        for (int j = 0; j < n; j++)
        {
            // The update A − vwᵀ − wvᵀ of the last step is applied in the same sweep that multiplies by this step's v.
            Span<double> column = a.Column(j);
            Vectors.AddScaled(-oldW[j], oldV[j..], column[j..]);
            Vectors.AddScaled(-oldV[j], oldW[j..], column[j..]);
            diagonal[j] = column[j];
            Span<double> v = column[(j + 1)..];
            offDiagonal[j] = MakeReflection(v);
            w.Clear();
            for (int k = j + 1; k < n; k++) UpdateAndMultiply(a.Column(k)[k..], oldV[k..], oldW[k..], column[k..], w[k..]);
            Vectors.AddScaled(-0.5 * Vectors.Dot(v, w[(j + 1)..]), v, w[(j + 1)..]);
            v.CopyTo(oldV[(j + 1)..]);
            w.CopyTo(oldW);
        }
    }

    /// <summary>Forms Q from the reflections that <see cref="Reduce"/> left, a block at a time as I − V·T·Vᵀ.</summary>
    public static void FormQ(MatrixView reflections, MatrixSpan q, Workspace workspace)
    {
        int n = q.Rows;
        q.Clear();
        for (int j = 0; j < n; j++) q[j, j] = 1;
        for (int first = (n - 2) / Block * Block; first >= 0 && n > 1; first -= Block)
        {
            using Workspace.Frame frame = workspace.Enter();
            int rows = n - first - 1, size = Math.Min(Block, rows);
            MatrixSpan v = workspace.Matrix(rows, size), inverseT = workspace.Matrix(size, size), product = workspace.Matrix(rows, size).Transpose();
            MatrixSpan trailing = q.Slice(first + 1, first + 1, rows, rows);
            reflections.Slice(first + 1, first, rows, size).CopyTo(v);
            for (int k = 0; k < size; k++) v.Column(k)[..k].Clear();

            // T⁻¹ is the upper triangle of VᵀV with ones on its diagonal.
            Products.Gram(v, inverseT, workspace);
            for (int k = 0; k < size; k++) inverseT[k, k] = 1;
            Products.Multiply(v.Transpose(), trailing, product, workspace);
            Triangular.SolveUpper(inverseT, product, workspace);
            Products.Multiply(v, product, trailing, workspace, -1, 1);
        }
    }

    /// <summary>Overwrites x with the v for which (I − vvᵀ)x is a multiple of the first axis, and returns that multiple.</summary>
    private static double MakeReflection(Span<double> x)
    {
        double norm = Vectors.Norm(x);
        if (norm < 1e-290)
        {
            x.Clear();
            return 0;
        }

        double image = -Math.CopySign(norm, x[0]);
        x[0] -= image;
        Vectors.Scale(1 / (Math.Sqrt(norm) * Math.Sqrt(Math.Abs(x[0]))), x);
        return image;
    }

    /// <summary>Updates one column from its diagonal down, and adds what it and its mirror image contribute to w = Av.</summary>
    [MethodImpl(Hot)]
    private static void UpdateAndMultiply(Span<double> column, ReadOnlySpan<double> oldV, ReadOnlySpan<double> oldW, ReadOnlySpan<double> v, Span<double> w)
    {
        Vector<double> byV = new(-oldW[0]), byW = new(-oldV[0]), head = new(v[0]), sums = default;
        column[0] -= 2 * oldV[0] * oldW[0];
        double sum = column[0] * v[0];
        int i = 1;
        for (; i <= column.Length - Width; i += Width)
        {
            Vector<double> entry = Fma(byV, Load(ref Start(oldV), i), Fma(byW, Load(ref Start(oldW), i), Load(ref Start(column), i)));
            Store(entry, ref Start(column), i);
            Store(Fma(entry, head, Load(ref Start(w), i)), ref Start(w), i);
            sums += entry * Load(ref Start(v), i);
        }

        for (; i < column.Length; i++)
        {
            column[i] -= (oldW[0] * oldV[i]) + (oldV[0] * oldW[i]);
            w[i] += column[i] * v[0];
            sum += column[i] * v[i];
        }

        w[0] += sum + Vector.Sum(sums);
    }
}
