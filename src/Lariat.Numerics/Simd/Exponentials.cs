using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>
/// exp and log to within a few units in the last place, for the inside of a loop: unlike the framework's they inline, have no
/// branches, and never fall back to scalar code for a large argument.
/// </summary>
internal static class Exponentials
{
    /// <summary>Arguments of <see cref="Exp"/> are held within ± this, so that its result is always a finite, normal number.</summary>
    public const double LargestArgument = 700;

    // ln 2 in two parts, the first short enough that its product with an exponent is exact.
    private const double Ln2High = 0.693147180369123816490;
    private const double Ln2Low = 1.90821492927058770002e-10;

    // Adding 1.5·2⁵² rounds to a whole number and leaves it in the low bits.
    private const double Rounder = 6755399441055744;

    /// <summary>eˣ = 2ⁿ·eʳ with |r| ≤ ln 2 / 2, where Taylor's series to r¹³ is exact to rounding.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> Exp(Vector<double> x)
    {
        x = Vector.MinNative(new(LargestArgument), Vector.MaxNative(new(-LargestArgument), x));
        Vector<double> rounded = Fma(x, new(1.4426950408889634), new(Rounder)), n = rounded - new Vector<double>(Rounder);
        Vector<double> r = Fma(n, new(-Ln2Low), Fma(n, new(-Ln2High), x)), r2 = r * r;
        Vector<double> even = Fma(Fma(Fma(new(1.0 / 479001600), r2, new(1.0 / 3628800)), r2, new(1.0 / 40320)), r2, new(1.0 / 720));
        Vector<double> odd = Fma(Fma(Fma(new(1.0 / 6227020800), r2, new(1.0 / 39916800)), r2, new(1.0 / 362880)), r2, new(1.0 / 5040));
        even = Fma(Fma(even, r2, new(1.0 / 24)), r2, new(0.5));
        odd = Fma(Fma(odd, r2, new(1.0 / 120)), r2, new(1.0 / 6));
        Vector<double> series = Fma(Fma(odd, r, even), r2, r) + Vector<double>.One;
        return series * Vector.AsVectorDouble((Vector.AsVectorInt64(rounded) + new Vector<long>(1023)) << 52);
    }

    /// <summary>log(1 + x), with what the sum rounded away put back for a small x.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> LogOnePlus(Vector<double> x)
    {
        Vector<double> sum = Vector<double>.One + x;
        return Fma(x - (sum - Vector<double>.One), Vector.MaxNative(Vector<double>.One - x, default), Log(sum));
    }

    /// <summary>For a positive, normal x = 2ⁿ·m with m within a factor √2 of 1: n·ln 2 + 2·artanh((m − 1) / (m + 1)).</summary>
    [MethodImpl(Inline)]
    public static Vector<double> Log(Vector<double> x)
    {
        const long One = 0x3FF0000000000000, RootOfHalf = 0x3FE6A09E667F3BCD, TwoToThe52 = 0x4330000000000000;
        Vector<long> bits = Vector.AsVectorInt64(x), biased = (bits + new Vector<long>(One - RootOfHalf)) >>> 52;
        Vector<double> m = Vector.AsVectorDouble(bits - (biased << 52) + new Vector<long>(One));
        Vector<double> n = Vector.AsVectorDouble(biased | new Vector<long>(TwoToThe52)) - new Vector<double>(4503599627370496 + 1023);
        Vector<double> s = (m - Vector<double>.One) / (m + Vector<double>.One), s2 = s * s, s4 = s2 * s2;
        Vector<double> even = Fma(Fma(Fma(Fma(new(2.0 / 19), s4, new(2.0 / 15)), s4, new(2.0 / 11)), s4, new(2.0 / 7)), s4, new(2.0 / 3));
        Vector<double> odd = Fma(Fma(Fma(new(2.0 / 17), s4, new(2.0 / 13)), s4, new(2.0 / 9)), s4, new(2.0 / 5));
        return Fma(n, new(Ln2High), Fma(Fma(odd, s2, even), s2 * s, Fma(n, new(Ln2Low), s + s)));
    }
}
