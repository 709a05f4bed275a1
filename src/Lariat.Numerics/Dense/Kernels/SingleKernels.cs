using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>
/// Products of chosen columns of floats with a few vectors, all in single precision. A sweep takes four columns and two vectors, and a short last
/// group repeats its final column. The vectors lie one after another, and the number of rows is a multiple of <see cref="Vector{T}.Count"/>.
/// </summary>
internal static class SingleKernels
{
    private const int Group = 4;

    private static nuint Lanes
    {
        [MethodImpl(Inline)]
        get => (nuint)Vector<float>.Count;
    }

    public static int Padded(int columns) => (columns + Group - 1) / Group * Group;

    /// <summary>results ← results + columns·coefficients. Each vector's coefficients are padded with zeros to whole groups.</summary>
    [MethodImpl(Hot)]
    public static void Combine(in ColumnRun<float> x, ReadOnlySpan<int> columns, int rows, ReadOnlySpan<float> coefficients, Span<float> results)
    {
        int count = CountVectors(rows, results.Length, columns.Length, coefficients.Length), padded = Padded(columns.Length);
        for (int k = 0; k < columns.Length; k += Group)
        {
            var group = new Columns(x, columns, k);
            NextColumns<float> next = new(x, columns, k + Group, columns.Length - 1);
            int m = 0;
            for (; m + 1 < count; m += 2)
                CombineTwo(group, next, m == 0, rows, in coefficients[(m * padded) + k], in coefficients[((m + 1) * padded) + k], ref results[m * rows]);
            if (m < count) CombineOne(group, next, rows, in coefficients[(m * padded) + k], ref results[m * rows]);
        }
    }

    /// <summary>products ← columnsᵀ·vectors. Each vector's products are padded to whole groups.</summary>
    [MethodImpl(Hot)]
    public static void Project(in ColumnRun<float> x, ReadOnlySpan<int> columns, int rows, ReadOnlySpan<float> vectors, Span<float> products)
    {
        int count = CountVectors(rows, vectors.Length, columns.Length, products.Length), padded = Padded(columns.Length);
        for (int k = 0; k < columns.Length; k += Group)
        {
            var group = new Columns(x, columns, k);
            int m = 0;
            for (; m + 1 < count; m += 2) ProjectTwo(group, rows, in vectors[m * rows], ref products[(m * padded) + k], ref products[((m + 1) * padded) + k]);
            if (m < count) ProjectOne(group, rows, in vectors[m * rows], ref products[(m * padded) + k]);
        }
    }

    /// <summary>This is the check that keeps the kernels within their spans.</summary>
    [MethodImpl(Inline)]
    private static int CountVectors(int rows, int byRow, int columns, int byColumn)
    {
        Guard.Size(rows % Vector<float>.Count, 0);
        Guard.Size(byColumn, byRow / rows * Padded(columns));
        return byRow / rows;
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void CombineOne(in Columns x, in NextColumns<float> ahead, nint rows, in float coefficients, ref float y)
    {
        ref float a = ref x.A, b = ref x.B, c = ref x.C, d = ref x.D;
        Vector<float> fa = Spread(coefficients, 0), fb = Spread(coefficients, 1), fc = Spread(coefficients, 2), fd = Spread(coefficients, 3);
        NextColumns<float> next = ahead;
        for (nuint i = 0; i < (nuint)rows; i += Lanes)
        {
            if ((i & Lanes) == 0) next.Prefetch((nint)i);
            Vector<float> sum = Fused.MultiplyAdd(Vector.LoadUnsafe(ref a, i), fa, Vector.LoadUnsafe(ref y, i));
            sum = Fused.MultiplyAdd(Vector.LoadUnsafe(ref b, i), fb, sum);
            sum = Fused.MultiplyAdd(Vector.LoadUnsafe(ref c, i), fc, sum);
            Fused.MultiplyAdd(Vector.LoadUnsafe(ref d, i), fd, sum).StoreUnsafe(ref y, i);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void CombineTwo(in Columns x, in NextColumns<float> ahead, bool looksAhead, nint rows, in float first, in float second, ref float y)
    {
        ref float a = ref x.A, b = ref x.B, c = ref x.C, d = ref x.D, z = ref Unsafe.Add(ref y, rows);
        Vector<float> fa = Spread(first, 0), fb = Spread(first, 1), fc = Spread(first, 2), fd = Spread(first, 3);
        Vector<float> ga = Spread(second, 0), gb = Spread(second, 1), gc = Spread(second, 2), gd = Spread(second, 3);
        for (nuint i = 0; i < (nuint)rows; i += Lanes)
        {
            if (looksAhead) ahead.Prefetch((nint)i);
            Vector<float> ofY = Vector.LoadUnsafe(ref y, i), ofZ = Vector.LoadUnsafe(ref z, i);
            Add(Vector.LoadUnsafe(ref a, i), fa, ga, ref ofY, ref ofZ);
            Add(Vector.LoadUnsafe(ref b, i), fb, gb, ref ofY, ref ofZ);
            Add(Vector.LoadUnsafe(ref c, i), fc, gc, ref ofY, ref ofZ);
            Add(Vector.LoadUnsafe(ref d, i), fd, gd, ref ofY, ref ofZ);
            ofY.StoreUnsafe(ref y, i);
            ofZ.StoreUnsafe(ref z, i);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void ProjectOne(in Columns x, nint rows, in float vector, ref float products)
    {
        ref float a = ref x.A, b = ref x.B, c = ref x.C, d = ref x.D;
        Vector<float> sa = default, sb = default, sc = default, sd = default;
        for (nuint i = 0; i < (nuint)rows; i += Lanes)
        {
            Vector<float> v = Vector.LoadUnsafe(in vector, i);
            sa = Fused.MultiplyAdd(Vector.LoadUnsafe(ref a, i), v, sa);
            sb = Fused.MultiplyAdd(Vector.LoadUnsafe(ref b, i), v, sb);
            sc = Fused.MultiplyAdd(Vector.LoadUnsafe(ref c, i), v, sc);
            sd = Fused.MultiplyAdd(Vector.LoadUnsafe(ref d, i), v, sd);
        }

        Totals(sa, sb, sc, sd).StoreUnsafe(ref products);
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void ProjectTwo(in Columns x, nint rows, in float u, ref float ofU, ref float ofV)
    {
        ref float a = ref x.A, b = ref x.B, c = ref x.C, d = ref x.D, v = ref Unsafe.Add(ref Unsafe.AsRef(in u), rows);
        Vector<float> au = default, bu = default, cu = default, du = default, av = default, bv = default, cv = default, dv = default;
        for (nuint i = 0; i < (nuint)rows; i += Lanes)
        {
            Vector<float> ui = Vector.LoadUnsafe(in u, i), vi = Vector.LoadUnsafe(ref v, i);
            Add(Vector.LoadUnsafe(ref a, i), ui, vi, ref au, ref av);
            Add(Vector.LoadUnsafe(ref b, i), ui, vi, ref bu, ref bv);
            Add(Vector.LoadUnsafe(ref c, i), ui, vi, ref cu, ref cv);
            Add(Vector.LoadUnsafe(ref d, i), ui, vi, ref du, ref dv);
        }

        Totals(au, bu, cu, du).StoreUnsafe(ref ofU);
        Totals(av, bv, cv, dv).StoreUnsafe(ref ofV);
    }

    [MethodImpl(Inline)]
    private static Vector<float> Spread(in float start, int index) => new(Unsafe.Add(ref Unsafe.AsRef(in start), index));

    [MethodImpl(Inline)]
    private static void Add(Vector<float> column, Vector<float> first, Vector<float> second, ref Vector<float> ofFirst, ref Vector<float> ofSecond)
    {
        ofFirst = Fused.MultiplyAdd(column, first, ofFirst);
        ofSecond = Fused.MultiplyAdd(column, second, ofSecond);
    }

    /// <summary>The sum of each vector's lanes.</summary>
    [MethodImpl(Inline)]
    private static Vector128<float> Totals(Vector<float> a, Vector<float> b, Vector<float> c, Vector<float> d)
    {
        if (Vector<float>.Count != 8 || !Avx.IsSupported) return Vector128.Create(Vector.Sum(a), Vector.Sum(b), Vector.Sum(c), Vector.Sum(d));
        Vector256<float> halves = Avx.HorizontalAdd(Avx.HorizontalAdd(a.AsVector256(), b.AsVector256()), Avx.HorizontalAdd(c.AsVector256(), d.AsVector256()));
        return halves.GetLower() + halves.GetUpper();
    }

    private readonly ref struct Columns
    {
        public readonly ref float A;
        public readonly ref float B;
        public readonly ref float C;
        public readonly ref float D;

        [MethodImpl(Inline)]
        public Columns(ColumnRun<float> x, scoped ReadOnlySpan<int> columns, int k)
        {
            int last = columns.Length - 1;
            A = ref x.Start(columns[k]);
            B = ref x.Start(columns[Math.Min(k + 1, last)]);
            C = ref x.Start(columns[Math.Min(k + 2, last)]);
            D = ref x.Start(columns[Math.Min(k + 3, last)]);
        }
    }
}
