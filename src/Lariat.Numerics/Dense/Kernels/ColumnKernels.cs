using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>
/// Matrix-vector products over chosen columns of a column-major matrix, four columns to a sweep. No list of columns means all of
/// them in order. Each column is shifted by its entry of <c>centres</c> (indexed by column; none means zero) before it is multiplied,
/// which keeps the digits of a column with a huge mean.
/// </summary>
internal static class ColumnKernels
{
    private const int CachedEntries = 1 << 16;

    /// <summary>y ← y + factor·Σₖ coefficientsₖ·(column k − its centre).</summary>
    [MethodImpl(Inline)]
    public static void Combine(
        in MatrixView x, ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, double factor, ReadOnlySpan<double> coefficients, Span<double> y)
    {
        Guard.Size(y.Length, x.Rows);
        Combine(new ColumnRun<double>(ref x.At(0, 0), 0, x.Columns, x.ColumnStride), columns, centres, factor, coefficients, y);
    }

    /// <summary>productsₖ ← productsₖ + factor·(column k − its centre)ᵀy.</summary>
    [MethodImpl(Inline)]
    public static void Project(
        in MatrixView x, ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, double factor, ReadOnlySpan<double> y, Span<double> products)
    {
        Guard.Size(y.Length, x.Rows);
        Project(new ColumnRun<double>(ref x.At(0, 0), 0, x.Columns, x.ColumnStride), columns, centres, factor, y, products);
    }

    /// <summary>The same for columns that are known to be as long as y.</summary>
    [MethodImpl(Hot)]
    public static void Combine<T>(
        in ColumnRun<T> x, ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, double factor, ReadOnlySpan<double> coefficients, Span<double> y)
        where T : unmanaged
    {
        ref double result = ref Start(y);
        nint rows = y.Length;
        int grouped = Grouped(coefficients.Length, rows);
        bool looksAhead = (long)grouped * rows > CachedEntries;
        for (int k = grouped; k < coefficients.Length; k++)
        {
            ref T a = ref x.Pick(columns, centres, k, out Vector<double> centre);
            Vector<double> own = new(factor * coefficients[k]);
            nint i = 0;
            for (; i <= rows - Width; i += Width) Store(Fma(Widening.Lanes(ref a, i) - centre, own, Load(ref result, i)), ref result, i);
            for (; i < rows; i++) At(ref result, i) += (Widening.One(ref a, i) - centre[0]) * own[0];
        }

        for (int k = 0, last = grouped - 1; k <= last; k += 4)
        {
            // A short last group repeats its final column with a coefficient of zero.
            ref T a = ref x.Pick(columns, centres, k, out Vector<double> ma);
            ref T b = ref x.Pick(columns, centres, Math.Min(k + 1, last), out Vector<double> mb);
            ref T c = ref x.Pick(columns, centres, Math.Min(k + 2, last), out Vector<double> mc);
            ref T d = ref x.Pick(columns, centres, Math.Min(k + 3, last), out Vector<double> md);
            Vector<double> fa = new(factor * coefficients[k]), fb = new(k + 1 <= last ? factor * coefficients[k + 1] : 0);
            Vector<double> fc = new(k + 2 <= last ? factor * coefficients[k + 2] : 0), fd = new(k + 3 <= last ? factor * coefficients[k + 3] : 0);
            nint i = 0;
            NextColumns<T> next = looksAhead ? new(x, columns, k + 4, last) : default;
            for (; i <= rows - Width; i += Width)
            {
                if (looksAhead && (i & Width) == 0) next.Prefetch(i);
                Vector<double> sum = Fma(Widening.Lanes(ref b, i) - mb, fb, Fma(Widening.Lanes(ref a, i) - ma, fa, Load(ref result, i)));
                Store(Fma(Widening.Lanes(ref d, i) - md, fd, Fma(Widening.Lanes(ref c, i) - mc, fc, sum)), ref result, i);
            }

            for (; i < rows; i++)
            {
                At(ref result, i) += ((Widening.One(ref a, i) - ma[0]) * fa[0]) + ((Widening.One(ref b, i) - mb[0]) * fb[0])
                    + (((Widening.One(ref c, i) - mc[0]) * fc[0]) + ((Widening.One(ref d, i) - md[0]) * fd[0]));
            }
        }
    }

    /// <summary>The same for columns that are known to be as long as y.</summary>
    [MethodImpl(Hot)]
    public static void Project<T>(
        in ColumnRun<T> x, ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, double factor, ReadOnlySpan<double> y, Span<double> products)
        where T : unmanaged
    {
        ref double vector = ref Start(y);
        nint rows = y.Length;
        int grouped = Grouped(products.Length, rows);
        bool looksAhead = (long)grouped * rows > CachedEntries;
        for (int k = grouped; k < products.Length; k++) products[k] += factor * Dot(ref x.Pick(columns, centres, k, out Vector<double> centre), centre, y);
        for (int k = 0, last = grouped - 1; k <= last; k += 4)
        {
            ref T a = ref x.Pick(columns, centres, k, out Vector<double> ma);
            ref T b = ref x.Pick(columns, centres, Math.Min(k + 1, last), out Vector<double> mb);
            ref T c = ref x.Pick(columns, centres, Math.Min(k + 2, last), out Vector<double> mc);
            ref T d = ref x.Pick(columns, centres, Math.Min(k + 3, last), out Vector<double> md);
            Vector<double> a0 = default, b0 = default, c0 = default, d0 = default, a1 = default, b1 = default, c1 = default, d1 = default;
            nint i = 0;
            NextColumns<T> next = looksAhead ? new(x, columns, k + 4, last) : default;
            for (; i <= rows - (2 * Width); i += 2 * Width)
            {
                if (looksAhead) next.Prefetch(i);
                Vector<double> v = Load(ref vector, i), w = Load(ref vector, i + Width);
                a0 = Fma(Widening.Lanes(ref a, i) - ma, v, a0);
                a1 = Fma(Widening.Lanes(ref a, i + Width) - ma, w, a1);
                b0 = Fma(Widening.Lanes(ref b, i) - mb, v, b0);
                b1 = Fma(Widening.Lanes(ref b, i + Width) - mb, w, b1);
                c0 = Fma(Widening.Lanes(ref c, i) - mc, v, c0);
                c1 = Fma(Widening.Lanes(ref c, i + Width) - mc, w, c1);
                d0 = Fma(Widening.Lanes(ref d, i) - md, v, d0);
                d1 = Fma(Widening.Lanes(ref d, i + Width) - md, w, d1);
            }

            double sa = Vector.Sum(a0 + a1), sb = Vector.Sum(b0 + b1), sc = Vector.Sum(c0 + c1), sd = Vector.Sum(d0 + d1);
            for (; i < rows; i++)
            {
                double v = At(ref vector, i);
                sa += (Widening.One(ref a, i) - ma[0]) * v;
                sb += (Widening.One(ref b, i) - mb[0]) * v;
                sc += (Widening.One(ref c, i) - mc[0]) * v;
                sd += (Widening.One(ref d, i) - md[0]) * v;
            }

            products[k] += factor * sa;
            if (k + 1 <= last) products[k + 1] += factor * sb;
            if (k + 2 <= last) products[k + 2] += factor * sc;
            if (k + 3 <= last) products[k + 3] += factor * sd;
        }
    }

    /// <summary>How many columns go four at a time. One or two that are left over go alone if they are long.</summary>
    [MethodImpl(Inline)]
    private static int Grouped(int count, nint rows) => rows >= 256 && count % 4 < 3 ? count & ~3 : count;

    [MethodImpl(Hot)]
    private static double Dot<T>(ref T column, Vector<double> centre, ReadOnlySpan<double> y) where T : unmanaged
    {
        ref double vector = ref Start(y);
        Vector<double> a = default, b = default, c = default, d = default;
        nint i = 0;
        for (; i <= y.Length - (4 * Width); i += 4 * Width)
        {
            a = Fma(Widening.Lanes(ref column, i) - centre, Load(ref vector, i), a);
            b = Fma(Widening.Lanes(ref column, i + Width) - centre, Load(ref vector, i + Width), b);
            c = Fma(Widening.Lanes(ref column, i + (2 * Width)) - centre, Load(ref vector, i + (2 * Width)), c);
            d = Fma(Widening.Lanes(ref column, i + (3 * Width)) - centre, Load(ref vector, i + (3 * Width)), d);
        }

        double sum = Vector.Sum(a + b + (c + d));
        for (; i < y.Length; i++) sum += (Widening.One(ref column, i) - centre[0]) * At(ref vector, i);
        return sum;
    }
}
