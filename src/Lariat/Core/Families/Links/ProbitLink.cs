using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>η = Φ⁻¹(μ).</summary>
internal readonly struct ProbitLink : ILink
{
    private const double LogRootOfTwoPi = 0.91893853320467274;

    // Up to here the tail, whose density is held at e⁻⁷⁰⁰, is still a normal number.
    private const double Farthest = 1000;

    public static bool HasUnits => false;

    public static double Mean(double link) => Distributions.NormalCdf(link);

    public static double Slope(double link) => Math.Exp((-0.5 * link * link) - LogRootOfTwoPi);

    public static double Link(double mean) => mean is >= 0 and <= 1 ? Distributions.NormalQuantile(mean) : double.NaN;

    [MethodImpl(Inline)]
    public static Means Invert(Vector<double> link)
    {
        Vector<double> distance = Vector.MinNative(Vector.Abs(link), new(Farthest)), logDensity = Fma(distance, distance * -0.5, new(-LogRootOfTwoPi));
        Vector<double> density = Exponentials.Exp(logDensity), ratio = MillsRatio.Of(distance), tail = density * ratio, body = Vector<double>.One - tail;
        Vector<long> isLow = Vector.LessThan(link, default);
        Vector<double> mean = Vector.ConditionalSelect(isLow, tail, body), rest = Vector.ConditionalSelect(isLow, body, tail);
        return new(mean, rest, density, density * Vector.ConditionalSelect(isLow, distance, -distance), logDensity + Exponentials.Log(ratio));
    }

    [MethodImpl(Inline)]
    public static Vector<double> LogMean(Vector<double> link, in Means means) =>
        Vector.ConditionalSelect(Vector.LessThan(link, default), means.Kept, Exponentials.LogOnePlus(-Vector.MinNative(means.Value, means.Rest)));

    [MethodImpl(Inline)]
    public static Vector<double> LogRest(Vector<double> link, in Means means) =>
        Vector.ConditionalSelect(Vector.LessThan(link, default), Exponentials.LogOnePlus(-Vector.MinNative(means.Value, means.Rest)), means.Kept);
}
