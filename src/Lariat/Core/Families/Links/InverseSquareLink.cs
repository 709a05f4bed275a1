using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>η = 1/μ², for a positive η.</summary>
internal readonly struct InverseSquareLink : ILink
{
    public static bool HasUnits => true;

    public static double Mean(double link) => 1 / Math.Sqrt(link);

    public static double Slope(double link) => -0.5 * Mean(link) / link;

    public static double Link(double mean) => 1 / (mean * mean);

    [MethodImpl(Inline)]
    public static Means Invert(Vector<double> link)
    {
        Vector<double> square = Vector<double>.One / link, mean = Vector.SquareRoot(square), slope = mean * square * -0.5;
        return new(mean, Vector<double>.One - mean, slope, slope * square * -1.5);
    }

    [MethodImpl(Inline)]
    public static Vector<double> LogMean(Vector<double> link, in Means means) => Exponentials.Log(means.Value);

    [MethodImpl(Inline)]
    public static Vector<double> LogRest(Vector<double> link, in Means means) => Exponentials.Log(means.Rest);
}
