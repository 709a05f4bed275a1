using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>The normal distribution's upper tail over its density, which is smooth and neither overflows nor underflows.</summary>
internal static class MillsRatio
{
    /// <summary>The Chebyshev interpolant of (1 + z)·ratio in t = (z − 5) / (z + 5), highest power first. Its error is 3e-17.</summary>
    private static ReadOnlySpan<double> Coefficients =>
    [
        -9.99802240829343e-10, -7.077031841982677e-10, 1.1281645525139734e-08, 9.094218432472913e-09, -7.821049220473805e-08, -6.589393318333421e-08,
        4.92889412763629e-07, 3.2054886338682205e-07, -3.2780889332747656e-06, -1.7633721137504215e-07, 2.2710081536644496e-05, -2.4805835828998953e-05,
        -0.00013437445842160464, 0.00045704392266072, 1.9530682704042314e-05, -0.0042012903289861386, 0.016348231274349995, -0.03802659218586716,
        0.06150504584074597, -0.06617760077909461, 0.02507217930161715, 0.07778159886873764, -0.2294875382521129, 1.1568486282918946,
    ];

    /// <summary>For a finite z that is not negative.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> Of(Vector<double> z)
    {
        Vector<double> t = (z - new Vector<double>(5)) / (z + new Vector<double>(5)), square = t * t, odd = default, even = default;
        ReadOnlySpan<double> coefficients = Coefficients;
        for (int k = 0; k < coefficients.Length; k += 2)
        {
            odd = Fma(odd, square, new(coefficients[k]));
            even = Fma(even, square, new(coefficients[k + 1]));
        }

        return Fma(odd, t, even) / (Vector<double>.One + z);
    }
}
