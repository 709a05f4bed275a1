using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>A = V·diag(values)·Vᵀ for a symmetric matrix, by tridiagonal reduction and implicit QR steps with Wilkinson's shift.</summary>
public static class SymmetricEigen
{
    private const double Epsilon = 1.1102230246251565e-16;
    private const int SweepsPerBatch = 32;

    private static int StripRows => 6 * Width;

    /// <summary>
    /// Overwrites a column-major matrix, of which the lower triangle is read, with its eigenvectors, one a column, and gives the
    /// eigenvalues from largest to smallest. Nothing is allocated once the workspace has grown.
    /// </summary>
    /// <exception cref="ArgumentException">The sizes do not match, or an entry is not finite.</exception>
    public static void Decompose(MatrixSpan matrix, Span<double> values, Workspace workspace)
    {
        ArgumentNullException.ThrowIfNull(workspace);
        Guard.SquareByColumns(matrix);
        Guard.Size(values.Length, matrix.Rows);
        using Workspace.Frame frame = workspace.Enter();
        int n = matrix.Rows, strips = (n + StripRows - 1) / StripRows;
        double scale = ScaleToUnit(matrix);
        Span<double> diagonal = workspace.Doubles(n), offDiagonal = workspace.Doubles(n);
        MatrixSpan q = workspace.Matrix(n, n);
        Tridiagonal.Reduce(matrix, diagonal, offDiagonal, workspace);
        Tridiagonal.FormQ(matrix, q, workspace);

        // Rotations mix columns, so each strip of rows is stored on its own and takes a whole batch of them while in cache.
        MatrixSpan packed = MatrixSpan.ColumnMajor(workspace.Zeros(checked(StripRows * n * strips)), StripRows, n * strips);
        for (int strip = 0, top = 0; strip < strips; strip++, top += StripRows)
        {
            int rows = Math.Min(StripRows, n - top);
            q.View.Slice(top, 0, rows, n).CopyTo(packed.Slice(0, strip * n, rows, n));
        }

        Diagonalize(diagonal, offDiagonal, packed, strips, workspace);
        Span<int> order = workspace.Take<int>(n);
        for (int j = 0; j < n; j++) order[j] = j;
        diagonal.Sort(order);
        for (int j = 0; j < n; j++)
        {
            values[j] = diagonal[n - 1 - j] / scale;
            for (int strip = 0, top = 0; strip < strips; strip++, top += StripRows)
                packed.Column((strip * n) + order[n - 1 - j])[..Math.Min(StripRows, n - top)].CopyTo(matrix.Column(j)[top..]);
        }
    }

    /// <summary>Scales by a power of two so that squares neither overflow nor vanish, and returns that power.</summary>
    private static double ScaleToUnit(MatrixSpan matrix)
    {
        double largest = 0;
        for (int j = 0; j < matrix.Columns; j++)
        {
            int bad = Vectors.IndexOfNonFinite(matrix.Column(j)[j..]);
            if (bad >= 0) throw new ArgumentException($"matrix[{j + bad}, {j}] is not finite.", nameof(matrix));
            largest = Math.Max(largest, Vectors.MaxAbs(matrix.Column(j)[j..]));
        }

        double scale = largest > 1e-300 ? Math.ScaleB(1, -Math.ILogB(largest)) : 1;
        for (int j = 0; j < matrix.Columns; j++) Vectors.Scale(scale, matrix.Column(j)[j..]);
        return scale;
    }

    [MethodImpl(Hot)]
    private static void Diagonalize(Span<double> d, Span<double> e, MatrixSpan packed, int strips, Workspace workspace)
    {
        int n = d.Length, sweeps = 0;
        Span<double> rotations = workspace.Doubles(2 * n * SweepsPerBatch);
        Span<int> ranges = workspace.Take<int>(2 * SweepsPerBatch);
        for (int last = n - 1; last > 0 || sweeps > 0;)
        {
            if (last == 0 || sweeps == SweepsPerBatch)
            {
                var job = new RotateJob(packed, n, rotations, ranges[..(2 * sweeps)]);
                workspace.Run(strips, ref job);
                sweeps = 0;
                continue;
            }

            int first = last;
            while (first > 0 && Math.Abs(e[first - 1]) > (Epsilon * (Math.Abs(d[first - 1]) + Math.Abs(d[first]))) + 1e-60) first--;
            if (first == last)
            {
                last--;
                continue;
            }

            if (first > 0) e[first - 1] = 0;
            (ranges[2 * sweeps], ranges[(2 * sweeps) + 1]) = (first, last);
            Sweep(d, e, first, last, rotations.Slice(2 * n * sweeps++, 2 * n));
        }
    }

    /// <summary>Chases one bulge from <paramref name="first"/> to <paramref name="last"/>, recording each cosine and sine.</summary>
    [MethodImpl(Hot)]
    private static void Sweep(Span<double> d, Span<double> e, int first, int last, Span<double> rotations)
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
            (rotations[2 * k], rotations[(2 * k) + 1]) = (c, s);
        }
    }

    private readonly ref struct RotateJob(MatrixSpan packed, int n, ReadOnlySpan<double> rotations, ReadOnlySpan<int> ranges) : IJob
    {
        private readonly MatrixSpan _packed = packed;
        private readonly ReadOnlySpan<double> _rotations = rotations;
        private readonly ReadOnlySpan<int> _ranges = ranges;

        [MethodImpl(Hot)]
        public void Run(int piece, Workspace workspace)
        {
            for (int sweep = 0; sweep < _ranges.Length / 2; sweep++)
            {
                int first = _ranges[2 * sweep], last = _ranges[(2 * sweep) + 1];
                ref double column = ref _packed.At(0, (piece * n) + first), angle = ref Start(_rotations[(2 * ((n * sweep) + first))..]);
                Vector<double> v0 = Load(ref column, 0), v1 = Load(ref column, Width), v2 = Load(ref column, 2 * Width);
                Vector<double> v3 = Load(ref column, 3 * Width), v4 = Load(ref column, 4 * Width), v5 = Load(ref column, 5 * Width);
                for (nint k = 0; k < last - first; k++, column = ref At(ref column, StripRows))
                {
                    Vector<double> c = new(At(ref angle, 2 * k)), s = new(At(ref angle, (2 * k) + 1)), minusS = -s;
                    v0 = Turn(v0, c, s, minusS, ref column, 0);
                    v1 = Turn(v1, c, s, minusS, ref column, Width);
                    v2 = Turn(v2, c, s, minusS, ref column, 2 * Width);
                    v3 = Turn(v3, c, s, minusS, ref column, 3 * Width);
                    v4 = Turn(v4, c, s, minusS, ref column, 4 * Width);
                    v5 = Turn(v5, c, s, minusS, ref column, 5 * Width);
                }

                Store(v0, ref column, 0);
                Store(v1, ref column, Width);
                Store(v2, ref column, 2 * Width);
                Store(v3, ref column, 3 * Width);
                Store(v4, ref column, 4 * Width);
                Store(v5, ref column, 5 * Width);
            }
        }

        /// <summary>Stores the finished column and returns the next one, which stays in a register for the next rotation.</summary>
        [MethodImpl(Inline)]
        private static Vector<double> Turn(Vector<double> carried, Vector<double> c, Vector<double> s, Vector<double> minusS, ref double column, nint row)
        {
            Vector<double> next = Load(ref column, row + StripRows);
            Store(Fma(c, carried, s * next), ref column, row);
            return Fma(minusS, carried, c * next);
        }
    }
}
