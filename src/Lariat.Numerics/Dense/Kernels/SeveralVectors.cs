using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>
/// <see cref="ColumnKernels"/> for a few vectors at once, too few to pay for packing the matrix. Each entry is read once and serves them
/// all. The vectors are the columns of column-major matrices, and should fit in the first cache.
/// </summary>
internal static class SeveralVectors
{
    private const int Group = 4;

    // Vectors that meet a pair of columns in one sweep of Project, in ten accumulators.
    private const int Tile = 5;

    /// <inheritdoc cref="Combine{T}"/>
    [MethodImpl(Inline)]
    public static void Combine(in MatrixView x, ReadOnlySpan<int> columns, double factor, in MatrixView coefficients, in MatrixSpan results)
    {
        Guard.Size(results.Rows, x.Rows);
        Combine(new ColumnRun<double>(ref x.At(0, 0), 0, x.Columns, x.ColumnStride), columns, [], factor, coefficients, results);
    }

    /// <summary>results ← results + factor·(columns less their centres)·coefficients.</summary>
    [MethodImpl(Hot)]
    public static void Combine<T>(
        in ColumnRun<T> x, ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, double factor, in MatrixView coefficients, in MatrixSpan results)
        where T : unmanaged
    {
        Guard.Size(results.Columns, coefficients.Columns);
        const int MostAtOnce = 32;
        Span<double> factors = stackalloc double[Group * MostAtOnce];
        for (int first = 0; first < results.Columns; first += MostAtOnce)
        {
            int count = Math.Min(MostAtOnce, results.Columns - first);
            for (int k = 0, last = coefficients.Rows - 1; k <= last; k += Group)
            {
                // A short last group repeats its final column with coefficients of zero.
                for (int m = 0; m < count; m++)
                {
                    if (k + Group - 1 <= last) (Vector256.LoadUnsafe(ref coefficients.At(k, first + m)) * factor).StoreUnsafe(ref factors[Group * m]);
                    else for (int g = 0; g < Group; g++) factors[(Group * m) + g] = k + g <= last ? factor * coefficients.At(k + g, first + m) : 0;
                }

                CombineGroup(x, columns, centres, k, last, factors[..(Group * count)], ref results.At(0, first), results.Rows, results.View.ColumnStride);
            }
        }
    }

    /// <summary>products ← products + (columns less their centres)ᵀ·vectors.</summary>
    [MethodImpl(Hot)]
    public static void Project<T>(in ColumnRun<T> x, ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, in MatrixView vectors, in MatrixSpan products)
        where T : unmanaged
    {
        Guard.Size(products.Columns, vectors.Columns);
        Span<double> sums = stackalloc double[2 * Tile];
        for (int k = 0, last = products.Rows - 1; k <= last; k += 2)
        {
            ref T a = ref x.Pick(columns, centres, k, out Vector<double> ma);
            ref T b = ref x.Pick(columns, centres, Math.Min(k + 1, last), out Vector<double> mb);
            NextColumns<T> next = new(x, columns, k + 2, last);
            for (int first = 0; first < vectors.Columns; first += Tile)
            {
                int count = Math.Min(Tile, vectors.Columns - first);
                ProjectPair(ref a, ref b, ma[0], mb[0], next, vectors.Slice(0, first, vectors.Rows, count), sums);
                for (int m = 0; m < count; m++)
                {
                    products.At(k, first + m) += sums[2 * m];
                    if (k < last) products.At(k + 1, first + m) += sums[(2 * m) + 1];
                }
            }
        }
    }

    /// <summary>Two vectors of rows from each of four columns stay in registers while every result takes its share.</summary>
    [MethodImpl(Hot)]
    private static void CombineGroup<T>(
        in ColumnRun<T> x, ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, int k, int last, ReadOnlySpan<double> factors,
        ref double results, nint rows, nint stride)
        where T : unmanaged
    {
        ref T a = ref x.Pick(columns, centres, k, out Vector<double> ma);
        ref T b = ref x.Pick(columns, centres, Math.Min(k + 1, last), out Vector<double> mb);
        ref T c = ref x.Pick(columns, centres, Math.Min(k + 2, last), out Vector<double> mc);
        ref T d = ref x.Pick(columns, centres, Math.Min(k + 3, last), out Vector<double> md);
        NextColumns<T> next = new(x, columns, k + Group, last);
        ref double end = ref At(ref Start(factors), factors.Length);
        nint i = 0;
        for (; i <= rows - (2 * Width); i += 2 * Width)
        {
            next.Prefetch(i);
            Vector<double> a0 = Widening.Lanes(ref a, i) - ma, a1 = Widening.Lanes(ref a, i + Width) - ma;
            Vector<double> b0 = Widening.Lanes(ref b, i) - mb, b1 = Widening.Lanes(ref b, i + Width) - mb;
            Vector<double> c0 = Widening.Lanes(ref c, i) - mc, c1 = Widening.Lanes(ref c, i + Width) - mc;
            Vector<double> d0 = Widening.Lanes(ref d, i) - md, d1 = Widening.Lanes(ref d, i + Width) - md;
            nint at = i;
            for (ref double own = ref Start(factors); Unsafe.IsAddressLessThan(ref own, ref end); own = ref At(ref own, Group), at += stride)
            {
                Vector<double> upper = Load(ref results, at), lower = Load(ref results, at + Width);
                Add(a0, a1, new(own), ref upper, ref lower);
                Add(b0, b1, new(At(ref own, 1)), ref upper, ref lower);
                Add(c0, c1, new(At(ref own, 2)), ref upper, ref lower);
                Add(d0, d1, new(At(ref own, 3)), ref upper, ref lower);
                Store(upper, ref results, at);
                Store(lower, ref results, at + Width);
            }
        }

        for (; i < rows; i++)
        {
            double ofA = Widening.One(ref a, i) - ma[0], ofB = Widening.One(ref b, i) - mb[0];
            double ofC = Widening.One(ref c, i) - mc[0], ofD = Widening.One(ref d, i) - md[0];
            nint at = i;
            for (ref double own = ref Start(factors); Unsafe.IsAddressLessThan(ref own, ref end); own = ref At(ref own, Group), at += stride)
                At(ref results, at) += (ofA * own) + (ofB * At(ref own, 1)) + ((ofC * At(ref own, 2)) + (ofD * At(ref own, 3)));
        }
    }

    /// <summary>Writes two columns' products with each vector, pair after pair.</summary>
    [MethodImpl(Hot)]
    private static void ProjectPair<T>(ref T a, ref T b, double centreOfA, double centreOfB, in NextColumns<T> ahead, in MatrixView tile, Span<double> sums)
        where T : unmanaged
    {
        ref double vectors = ref tile.At(0, 0);
        nint rows = tile.Rows, stride = tile.ColumnStride, count = tile.Columns;
        NextColumns<T> next = ahead;
        Vector<double> ma = new(centreOfA), mb = new(centreOfB);
        Vector<double> a0 = default, a1 = default, a2 = default, a3 = default, a4 = default;
        Vector<double> b0 = default, b1 = default, b2 = default, b3 = default, b4 = default;
        nint i = 0;
        for (; i <= rows - Width; i += Width)
        {
            next.PrefetchTwo(i);
            Vector<double> ofA = Widening.Lanes(ref a, i) - ma, ofB = Widening.Lanes(ref b, i) - mb;
            ref double row = ref At(ref vectors, i);
            Add(ofA, ofB, Load(ref row, 0), ref a0, ref b0);
            if (count > 1) Add(ofA, ofB, Load(ref row, stride), ref a1, ref b1);
            if (count > 2) Add(ofA, ofB, Load(ref row, 2 * stride), ref a2, ref b2);
            if (count > 3) Add(ofA, ofB, Load(ref row, 3 * stride), ref a3, ref b3);
            if (count > 4) Add(ofA, ofB, Load(ref row, 4 * stride), ref a4, ref b4);
        }

        Keep(a0, b0, sums, 0);
        Keep(a1, b1, sums, 1);
        Keep(a2, b2, sums, 2);
        Keep(a3, b3, sums, 3);
        Keep(a4, b4, sums, 4);
        for (; i < rows; i++)
        {
            for (int m = 0; m < count; m++)
            {
                sums[2 * m] += (Widening.One(ref a, i) - ma[0]) * At(ref vectors, i + (m * stride));
                sums[(2 * m) + 1] += (Widening.One(ref b, i) - mb[0]) * At(ref vectors, i + (m * stride));
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Add(Vector<double> first, Vector<double> second, Vector<double> factor, ref Vector<double> ofFirst, ref Vector<double> ofSecond)
    {
        ofFirst = Fma(first, factor, ofFirst);
        ofSecond = Fma(second, factor, ofSecond);
    }

    [MethodImpl(Inline)]
    private static void Keep(Vector<double> first, Vector<double> second, Span<double> sums, int vector)
    {
        sums[2 * vector] = Vector.Sum(first);
        sums[(2 * vector) + 1] = Vector.Sum(second);
    }
}
