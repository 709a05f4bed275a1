using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>The register tile behind every matrix product: three vectors by four columns, in twelve accumulators.</summary>
internal static unsafe class MicroKernel
{
    public const int Columns = 4;

    public static int Rows
    {
        [MethodImpl(Inline)]
        get => 3 * Width;
    }

    /// <summary>tile ← tile + factor·AᵀB, for three packed panels of A and four packed columns of B.</summary>
    [MethodImpl(Hot)]
    public static void Accumulate(int depth, double* a, double* b, nint panelLength, double* factor, double* tile, nint stride)
    {
        Vector<double> c00 = default, c10 = default, c20 = default, c01 = default, c11 = default, c21 = default;
        Vector<double> c02 = default, c12 = default, c22 = default, c03 = default, c13 = default, c23 = default;
        double* middle = a + panelLength, bottom = middle + panelLength;
        double* right = Width >= Columns ? b + 2 : b + panelLength;
        for (nint k = 0, end = (nint)depth * Width; k < end; k += Width)
        {
            Vector<double> a0 = Vector.Load(a + k), a1 = Vector.Load(middle + k), a2 = Vector.Load(bottom + k);
            Vector<double> value = new(b[k]);
            c00 = Fma(a0, value, c00);
            c10 = Fma(a1, value, c10);
            c20 = Fma(a2, value, c20);
            value = new(b[k + 1]);
            c01 = Fma(a0, value, c01);
            c11 = Fma(a1, value, c11);
            c21 = Fma(a2, value, c21);
            value = new(right[k]);
            c02 = Fma(a0, value, c02);
            c12 = Fma(a1, value, c12);
            c22 = Fma(a2, value, c22);
            value = new(right[k + 1]);
            c03 = Fma(a0, value, c03);
            c13 = Fma(a1, value, c13);
            c23 = Fma(a2, value, c23);
        }

        // The factor comes by address: held in a register through the loop, it would push an accumulator out.
        Vector<double> scale = new(*factor);
        AddColumn(tile, scale, c00, c10, c20);
        AddColumn(tile + stride, scale, c01, c11, c21);
        AddColumn(tile + (2 * stride), scale, c02, c12, c22);
        AddColumn(tile + (3 * stride), scale, c03, c13, c23);
    }

    [MethodImpl(Inline)]
    private static void AddColumn(double* column, Vector<double> scale, Vector<double> top, Vector<double> middle, Vector<double> bottom)
    {
        Fma(top, scale, Vector.Load(column)).Store(column);
        Fma(middle, scale, Vector.Load(column + Width)).Store(column + Width);
        Fma(bottom, scale, Vector.Load(column + (2 * Width))).Store(column + (2 * Width));
    }
}
