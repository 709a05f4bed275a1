using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>The product of a symmetric matrix and a vector, reading about half of the matrix: each entry below the diagonal serves twice.</summary>
internal static class SymmetricKernel
{
    private const int Group = 4;

    /// <summary>y ← y − Ax, for a column-major matrix that holds both triangles.</summary>
    [MethodImpl(Hot)]
    public static void Subtract(in MatrixView matrix, ReadOnlySpan<double> x, Span<double> y)
    {
        int size = x.Length, lead = size % Group;
        Guard.Size(y.Length, size);
        MatrixGuard.SquareByColumns(matrix);
        Guard.Size(matrix.Rows, size);

        // The odd columns go first, so that every later group is whole.
        ColumnKernels.Combine(matrix, [], [], -1, x[..lead], y);
        ColumnKernels.Project(matrix.Slice(lead, 0, size - lead, lead), [], [], -1, x[lead..], y[..lead]);
        ref double vector = ref Start(x), result = ref Start(y);
        nint stride = matrix.ColumnStride, nextGroup = Group * stride;
        for (int j = lead; j < size; j += Group)
        {
            ref double a = ref matrix.At(0, j), b = ref matrix.At(0, j + 1), c = ref matrix.At(0, j + 2), d = ref matrix.At(0, j + 3);
            Vector<double> xa = new(-x[j]), xb = new(-x[j + 1]), xc = new(-x[j + 2]), xd = new(-x[j + 3]),
                sa = default, sb = default, sc = default, sd = default;
            nint i = j + Group;
            for (; i <= size - Width; i += Width)
            {
                // The next group's columns are fetched in turn, two a vector, since a cache line holds two vectors.
                nint ahead = i + ((i & Width) == 0 ? nextGroup : nextGroup + (2 * stride));
                Prefetch(ref a, ahead);
                Prefetch(ref b, ahead);
                Vector<double> va = Load(ref a, i), vb = Load(ref b, i), vc = Load(ref c, i), vd = Load(ref d, i), own = Load(ref vector, i);
                Store(Fma(vd, xd, Fma(vc, xc, Fma(vb, xb, Fma(va, xa, Load(ref result, i))))), ref result, i);
                sa = Fma(va, own, sa);
                sb = Fma(vb, own, sb);
                sc = Fma(vc, own, sc);
                sd = Fma(vd, own, sd);
            }

            // What is left is the group's own square, and any rows after the last whole vector.
            (double ta, double tb, double tc, double td) = (Vector.Sum(sa), Vector.Sum(sb), Vector.Sum(sc), Vector.Sum(sd));
            for (nint k = j; k < size; k = k == j + Group - 1 ? i : k + 1)
            {
                double own = At(ref vector, k);
                (ta, tb, tc, td) = (ta + (At(ref a, k) * own), tb + (At(ref b, k) * own), tc + (At(ref c, k) * own), td + (At(ref d, k) * own));
                if (k >= i) At(ref result, k) += (At(ref a, k) * xa[0]) + (At(ref b, k) * xb[0]) + (At(ref c, k) * xc[0]) + (At(ref d, k) * xd[0]);
            }

            (y[j], y[j + 1], y[j + 2], y[j + 3]) = (y[j] - ta, y[j + 1] - tb, y[j + 2] - tc, y[j + 3] - td);
        }
    }

    /// <summary>The same for a matrix that is in the first cache. It reads all of it, so that each sum stays in registers.</summary>
    [MethodImpl(Hot)]
    public static void SubtractSmall(in MatrixView matrix, ReadOnlySpan<double> x, Span<double> y)
    {
        int size = x.Length, i = 0;
        Guard.Size(y.Length, size);
        MatrixGuard.SquareByColumns(matrix);
        Guard.Size(matrix.Rows, size);
        ref double vector = ref Start(x), result = ref Start(y);
        nint stride = matrix.ColumnStride;
        for (; i <= size - Width; i += Width)
        {
            ref double rows = ref matrix.At(i, 0);
            Vector<double> a = default, b = default, c = default, d = default;
            nint j = 0;
            for (; j <= size - Group; j += Group)
            {
                a = Fma(Load(ref rows, j * stride), new(At(ref vector, j)), a);
                b = Fma(Load(ref rows, (j + 1) * stride), new(At(ref vector, j + 1)), b);
                c = Fma(Load(ref rows, (j + 2) * stride), new(At(ref vector, j + 2)), c);
                d = Fma(Load(ref rows, (j + 3) * stride), new(At(ref vector, j + 3)), d);
            }

            for (; j < size; j++) a = Fma(Load(ref rows, j * stride), new(At(ref vector, j)), a);
            Store(Load(ref result, i) - (a + b + (c + d)), ref result, i);
        }

        for (; i < size; i++) y[i] -= Vectors.Dot(matrix.Column(i), x);
    }
}
