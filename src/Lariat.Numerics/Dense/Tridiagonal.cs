using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>A = QTQᵀ with T tridiagonal, by Householder reflections (Golub and Van Loan, section 8.3).</summary>
internal static class Tridiagonal
{
    private const int Block = 48;

    /// <summary>Reads the lower triangle and leaves reflection j, scaled so that H = I − vvᵀ, below the diagonal of column j.</summary>
    public static void Reduce(MatrixSpan a, Span<double> diagonal, Span<double> offDiagonal, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int n = a.Rows;
        Span<double> oldV = workspace.Zeros(n), oldW = workspace.Zeros(n), w = workspace.Doubles(n);
        for (int j = 0; j < n; j++)
        {
            // The update A − vwᵀ − wvᵀ of the last step is applied in the same sweep that multiplies by this step's v.
            workspace.Cancellation.ThrowIfCancellationRequested();
            Span<double> column = a.Column(j);
            Vectors.AddScaled(-oldW[j], oldV[j..], column[j..]);
            Vectors.AddScaled(-oldV[j], oldW[j..], column[j..]);
            diagonal[j] = column[j];
            Span<double> v = column[(j + 1)..];
            offDiagonal[j] = MakeReflection(v);
            w.Clear();
            UpdateAndMultiply(a, j + 1, oldV, oldW, column, w);
            Vectors.AddScaled(-0.5 * Vectors.Dot(v, w[(j + 1)..]), v, w[(j + 1)..]);
            v.CopyTo(oldV[(j + 1)..]);
            w.CopyTo(oldW);
        }
    }

    /// <summary>B ← QB, from the reflections that <see cref="Reduce"/> left, a block at a time as I − V·T·Vᵀ.</summary>
    public static void MultiplyByQ(MatrixView reflections, MatrixSpan b, Workspace workspace)
    {
        int n = b.Rows;
        for (int first = (n - 2) / Block * Block; first >= 0 && n > 1; first -= Block)
        {
            using Workspace.Frame frame = workspace.Enter();
            int rows = n - first - 1, size = Math.Min(Block, rows);
            MatrixSpan v = workspace.Matrix(rows, size), inverseT = workspace.Matrix(size, size), product = workspace.Matrix(b.Columns, size).Transpose();
            MatrixSpan trailing = b.Slice(first + 1, 0, rows, b.Columns);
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

    /// <summary>
    /// Updates the lower triangle from a column on, and adds to w its product with v, mirror image included. Columns go in pairs, which share their
    /// loads.
    /// </summary>
    [MethodImpl(Hot)]
    private static void UpdateAndMultiply(MatrixSpan a, int first, ReadOnlySpan<double> oldV, ReadOnlySpan<double> oldW, ReadOnlySpan<double> v, Span<double> w)
    {
        ref double p = ref Start(oldV), q = ref Start(oldW), x = ref Start(v), y = ref Start(w);
        int n = a.Rows, k = first;
        for (; k < n - 1; k += 2)
        {
            ref double left = ref a.At(0, k), right = ref a.At(0, k + 1);
            Vector<double> leftP = new(-At(ref q, k)), leftQ = new(-At(ref p, k)), leftX = new(At(ref x, k)), leftSums = default;
            Vector<double> rightP = new(-At(ref q, k + 1)), rightQ = new(-At(ref p, k + 1)), rightX = new(At(ref x, k + 1)), rightSums = default;
            nint i = k + 2;
            for (; i <= n - Width; i += Width)
            {
                Vector<double> ps = Load(ref p, i), qs = Load(ref q, i), xs = Load(ref x, i);
                Vector<double> l = Fma(leftP, ps, Fma(leftQ, qs, Load(ref left, i))), r = Fma(rightP, ps, Fma(rightQ, qs, Load(ref right, i)));
                Store(l, ref left, i);
                Store(r, ref right, i);
                Store(Fma(r, rightX, Fma(l, leftX, Load(ref y, i))), ref y, i);
                (leftSums, rightSums) = (Fma(l, xs, leftSums), Fma(r, xs, rightSums));
            }

            double leftSum = Vector.Sum(leftSums), rightSum = Vector.Sum(rightSums);
            for (; i < n; i++)
            {
                double l = At(ref left, i) -= (At(ref q, k) * At(ref p, i)) + (At(ref p, k) * At(ref q, i));
                double r = At(ref right, i) -= (At(ref q, k + 1) * At(ref p, i)) + (At(ref p, k + 1) * At(ref q, i));
                At(ref y, i) += (l * At(ref x, k)) + (r * At(ref x, k + 1));
                (leftSum, rightSum) = (leftSum + (l * At(ref x, i)), rightSum + (r * At(ref x, i)));
            }

            double top = At(ref left, k) -= 2 * At(ref p, k) * At(ref q, k), bottom = At(ref right, k + 1) -= 2 * At(ref p, k + 1) * At(ref q, k + 1);
            double between = At(ref left, k + 1) -= (At(ref q, k) * At(ref p, k + 1)) + (At(ref p, k) * At(ref q, k + 1));
            At(ref y, k) += leftSum + (top * At(ref x, k)) + (between * At(ref x, k + 1));
            At(ref y, k + 1) += rightSum + (between * At(ref x, k)) + (bottom * At(ref x, k + 1));
        }

        if (k < n) w[k] += (a[k, k] -= 2 * oldV[k] * oldW[k]) * v[k];
    }
}
