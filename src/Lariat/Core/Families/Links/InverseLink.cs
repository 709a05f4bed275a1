using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>η = 1/μ.</summary>
internal readonly struct InverseLink : ILink
{
    public static bool HasUnits => true;

    public static double Mean(double link) => 1 / link;

    public static double Slope(double link) => -1 / (link * link);

    public static double Link(double mean) => 1 / mean;

    [MethodImpl(Inline)]
    public static Means Invert(Vector<double> link)
    {
        Vector<double> mean = Vector<double>.One / link, square = mean * mean;
        return new(mean, Vector<double>.One - mean, -square, square * mean * 2);
    }

    [MethodImpl(Inline)]
    public static Vector<double> LogMean(Vector<double> link, in Means means) => Exponentials.Log(means.Value);

    [MethodImpl(Inline)]
    public static Vector<double> LogRest(Vector<double> link, in Means means) => Exponentials.Log(means.Rest);
}
