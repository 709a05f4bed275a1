using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>η = √μ, for a positive η.</summary>
internal readonly struct SquareRootLink : ILink
{
    public static bool HasUnits => true;

    public static double Mean(double link) => link * link;

    public static double Slope(double link) => 2 * link;

    public static double Link(double mean) => Math.Sqrt(mean);

    [MethodImpl(Inline)]
    public static Means Invert(Vector<double> link)
    {
        Vector<double> mean = Vector.ConditionalSelect(Vector.GreaterThan(link, default), link * link, new Vector<double>(double.NaN));
        return new(mean, Vector<double>.One - mean, link + link, new(2));
    }

    [MethodImpl(Inline)]
    public static Vector<double> LogMean(Vector<double> link, in Means means) => Exponentials.Log(means.Value);

    [MethodImpl(Inline)]
    public static Vector<double> LogRest(Vector<double> link, in Means means) => Exponentials.Log(means.Rest);
}
