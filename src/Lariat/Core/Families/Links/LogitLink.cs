using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>η = log(μ / (1 − μ)).</summary>
internal readonly struct LogitLink : ILink
{
    public static bool HasUnits => false;

    public static double Mean(double link) => 1 / (1 + Math.Exp(-link));

    public static double Slope(double link) => Mean(link) * (1 - Mean(link));

    public static double Link(double mean) => Math.Log(mean / (1 - mean));

    [MethodImpl(Inline)]
    public static Means Invert(Vector<double> link)
    {
        Vector<double> odds = Exponentials.Exp(-Vector.Abs(link)), larger = Vector<double>.One / (Vector<double>.One + odds), smaller = odds * larger;
        Vector<long> isLow = Vector.LessThan(link, default);
        Vector<double> mean = Vector.ConditionalSelect(isLow, smaller, larger), rest = Vector.ConditionalSelect(isLow, larger, smaller), slope = smaller * larger;
        return new(mean, rest, slope, slope * (rest - mean), Exponentials.LogOnePlus(odds));
    }

    [MethodImpl(Inline)]
    public static Vector<double> LogMean(Vector<double> link, in Means means) => Vector.MinNative(link, default) - means.Kept;

    [MethodImpl(Inline)]
    public static Vector<double> LogRest(Vector<double> link, in Means means) => -Vector.MaxNative(link, default) - means.Kept;
}
