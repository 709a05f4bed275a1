using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>η = log(−log(1 − μ)).</summary>
internal readonly struct ComplementaryLogLogLink : ILink
{
    // The square of the hazard must not overflow.
    private const double Farthest = 300;

    public static bool HasUnits => false;

    public static double Mean(double link) =>
        Math.Exp(link) is var hazard && hazard < 1 ? 2 * Math.Sinh(hazard / 2) * Math.Exp(-hazard / 2) : 1 - Math.Exp(-hazard);

    public static double Slope(double link) => Math.Exp(link - Math.Exp(link));

    public static double Link(double mean) => Math.Log(mean < 0.1 ? mean + Gamma.LogGap(-mean) : -Math.Log(1 - mean));

    [MethodImpl(Inline)]
    public static Means Invert(Vector<double> link)
    {
        Vector<double> hazard = Exponentials.Exp(Vector.MinNative(link, new(Farthest))), rest = Exponentials.Exp(-hazard);

        // 1 − e⁻ʰ cancels for a small hazard, where its series is exact.
        Vector<double> series = Fma(Fma(Fma(hazard, new(1.0 / 5040), new(-1.0 / 720)), hazard, new(1.0 / 120)), hazard, new(-1.0 / 24));
        series = Fma(Fma(Fma(series, hazard, new(1.0 / 6)), hazard, new(-0.5)), hazard, Vector<double>.One) * hazard;
        Vector<double> mean = Vector.ConditionalSelect(Vector.LessThan(hazard, new(0.02)), series, Vector<double>.One - rest), slope = hazard * rest;
        return new(mean, rest, slope, slope * (Vector<double>.One - hazard), hazard);
    }

    [MethodImpl(Inline)]
    public static Vector<double> LogMean(Vector<double> link, in Means means) => Exponentials.Log(means.Value);

    [MethodImpl(Inline)]
    public static Vector<double> LogRest(Vector<double> link, in Means means) => -means.Kept;
}
