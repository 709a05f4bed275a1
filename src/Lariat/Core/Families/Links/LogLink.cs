using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>η = log μ.</summary>
internal readonly struct LogLink : ILink
{
    public static bool HasUnits => false;

    public static double Mean(double link) => Math.Exp(link);

    public static double Slope(double link) => Mean(link);

    public static double Link(double mean) => Math.Log(mean);

    [MethodImpl(Inline)]
    public static Means Invert(Vector<double> link)
    {
        Vector<double> mean = Exponentials.Exp(link);
        return new(mean, Vector<double>.One - mean, mean, mean);
    }

    [MethodImpl(Inline)]
    public static Vector<double> LogMean(Vector<double> link, in Means means) => Vector.MinNative(link, new(Exponentials.LargestArgument));

    [MethodImpl(Inline)]
    public static Vector<double> LogRest(Vector<double> link, in Means means) => Exponentials.Log(means.Rest);
}
