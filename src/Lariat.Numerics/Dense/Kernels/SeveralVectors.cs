using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>A matrix times a few vectors, too few to pay for packing the matrix: two vectors of rows by six products, in twelve accumulators.</summary>
internal static class SeveralVectors
{
    private const int Tile = 6;

    /// <summary>result ← result − matrix·vectors, all by columns. Columns of the matrix that only meet zeros are not read.</summary>
    [MethodImpl(Hot)]
    public static void Subtract(in MatrixView matrix, in MatrixView vectors, in MatrixSpan result, Workspace workspace)
    {
        MatrixGuard.SquareByColumns(matrix);
        Guard.Size(vectors.Rows, matrix.Rows);
        Guard.Size(result.Rows, matrix.Rows);
        Guard.Size(result.Columns, vectors.Columns);
        using Workspace.Frame frame = workspace.Enter();
        int size = matrix.Rows, whole = size / (2 * Width) * 2 * Width;
        Span<double> sizes = workspace.Doubles(size), factors = workspace.Doubles(Tile * size), sums = workspace.Doubles(Tile * 2 * Width);
        Span<int> used = workspace.Take<int>(size);
        for (int first = 0; first < vectors.Columns; first += Tile)
        {
            int width = Math.Min(Tile, vectors.Columns - first);
            sizes.Clear();
            for (int m = 0; m < width; m++) Loops.Map(default(Nonzeros), vectors.Column(first + m), sizes, sizes);
            int count = Vectors.IndicesAbove(0, sizes, used);
            factors[..(Tile * count)].Clear();
            for (int m = 0; m < width; m++)
            {
                ReadOnlySpan<double> vector = vectors.Column(first + m);
                for (int k = 0; k < count; k++) factors[(Tile * k) + m] = vector[used[k]];
            }

            for (int top = 0; top < whole; top += 2 * Width)
            {
                Accumulate(ref matrix.At(top, 0), matrix.ColumnStride, used[..count], width, ref factors[0], ref sums[0]);
                for (int m = 0; m < width; m++)
                {
                    ref double own = ref result.At(top, first + m);
                    Store(Load(ref own, 0) - Load(ref sums[2 * m * Width], 0), ref own, 0);
                    Store(Load(ref own, Width) - Load(ref sums[2 * m * Width], Width), ref own, Width);
                }
            }

            for (int m = 0; m < width && whole < size; m++)
                ColumnKernels.Combine(matrix.Slice(whole, 0, size - whole, size), [], [], -1, vectors.Column(first + m), result.Column(first + m)[whole..]);
        }
    }

    [MethodImpl(Hot)]
    private static void Accumulate(ref double rows, nint stride, ReadOnlySpan<int> columns, int width, ref double factors, ref double sums)
    {
        Vector<double> a0 = default, a1 = default, a2 = default, a3 = default, a4 = default, a5 = default;
        Vector<double> b0 = default, b1 = default, b2 = default, b3 = default, b4 = default, b5 = default;
        foreach (int column in columns)
        {
            Vector<double> upper = Load(ref rows, column * stride), lower = Load(ref rows, (column * stride) + Width);
            Add(upper, lower, At(ref factors, 0), ref a0, ref b0);
            Add(upper, lower, At(ref factors, 1), ref a1, ref b1);
            Add(upper, lower, At(ref factors, 2), ref a2, ref b2);
            if (width > 3) Add(upper, lower, At(ref factors, 3), ref a3, ref b3);
            if (width > 4) Add(upper, lower, At(ref factors, 4), ref a4, ref b4);
            if (width > 5) Add(upper, lower, At(ref factors, 5), ref a5, ref b5);
            factors = ref At(ref factors, Tile);
        }

        Keep(a0, b0, ref sums, 0);
        Keep(a1, b1, ref sums, 1);
        Keep(a2, b2, ref sums, 2);
        Keep(a3, b3, ref sums, 3);
        Keep(a4, b4, ref sums, 4);
        Keep(a5, b5, ref sums, 5);
    }

    [MethodImpl(Inline)]
    private static void Add(Vector<double> upper, Vector<double> lower, double factor, ref Vector<double> a, ref Vector<double> b)
    {
        Vector<double> value = new(factor);
        a = Fma(upper, value, a);
        b = Fma(lower, value, b);
    }

    [MethodImpl(Inline)]
    private static void Keep(Vector<double> upper, Vector<double> lower, ref double sums, nint product)
    {
        Store(upper, ref sums, 2 * product * Width);
        Store(lower, ref sums, ((2 * product) + 1) * Width);
    }

    /// <summary>y + 1 where x is anything but zero, NaN included.</summary>
    private readonly struct Nonzeros : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => y + Where(~Vector.Equals(x, default), Vector<double>.One);
    }
}
