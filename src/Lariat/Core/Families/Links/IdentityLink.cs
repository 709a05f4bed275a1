using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>η = μ.</summary>
internal readonly struct IdentityLink : ILink
{
    public static bool HasUnits => true;

    public static double Mean(double link) => link;

    public static double Slope(double link) => 1;

    public static double Link(double mean) => mean;

    [MethodImpl(Inline)]
    public static Means Invert(Vector<double> link)
    {
        return new(link, Vector<double>.One - link, Vector<double>.One, default);
    }

    [MethodImpl(Inline)]
    public static Vector<double> LogMean(Vector<double> link, in Means means) => Exponentials.Log(means.Value);

    [MethodImpl(Inline)]
    public static Vector<double> LogRest(Vector<double> link, in Means means) => Exponentials.Log(means.Rest);
}
