using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>In each lane, a sum kept to twice the usual precision as a high and a low part (Ogita, Rump and Oishi's compensated dot product).</summary>
internal readonly struct DoubleDouble(Vector<double> high, Vector<double> low)
{
    public readonly Vector<double> High = high;
    public readonly Vector<double> Low = low;

    /// <summary>The first lane, rounded.</summary>
    public double Value => High[0] + Low[0];

    public static DoubleDouble Of(double high, double low = 0) => new(new(high), new(low));

    /// <summary>Adds a term, and a correction to it that is too small to need care.</summary>
    [MethodImpl(Simd.Inline)]
    public DoubleDouble Plus(Vector<double> term, Vector<double> correction)
    {
        Vector<double> sum = High + term, taken = sum - High;
        return new(sum, Low + (High - (sum - taken) + (term - taken) + correction));
    }

    [MethodImpl(Simd.Inline)]
    public DoubleDouble PlusProduct(Vector<double> a, Vector<double> b)
    {
        Vector<double> product = a * b;
        return Plus(product, Vector.FusedMultiplyAdd(a, b, -product));
    }

    [MethodImpl(Simd.Inline)]
    public DoubleDouble PlusProduct(Vector<double> a, DoubleDouble b)
    {
        Vector<double> product = a * b.High;
        return Plus(product, Simd.Fma(a, b.Low, Vector.FusedMultiplyAdd(a, b.High, -product)));
    }

    /// <summary>The same number, with as much of it as possible in the high part.</summary>
    [MethodImpl(Simd.Inline)]
    public DoubleDouble Normalized() => new DoubleDouble(High, default).Plus(Low, default);
}
