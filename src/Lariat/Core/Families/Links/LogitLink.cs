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
        Vector<double> odds = default(Odds).Of(link, default);
        return Invert(link, odds, default(LogOfOdds).Of(odds, default));
    }

    /// <summary>
    /// Writes exp(−|η|) and log(1 + that). Together they are one chain of operations too long for the processor to overlap with the next rows',
    /// so a loop for each is faster.
    /// </summary>
    public static void Prepare(ReadOnlySpan<double> links, Span<double> odds, Span<double> logs)
    {
        Loops.Map(default(Odds), links, links, odds);
        Loops.Map(default(LogOfOdds), odds, odds, logs);
    }

    /// <summary>The inverse, from what <see cref="Prepare"/> wrote.</summary>
    [MethodImpl(Inline)]
    public static Means Invert(Vector<double> link, Vector<double> odds, Vector<double> log)
    {
        Vector<double> larger = Vector<double>.One / (Vector<double>.One + odds), smaller = odds * larger;
        Vector<long> isLow = Vector.LessThan(link, default);
        Vector<double> mean = Vector.ConditionalSelect(isLow, smaller, larger), rest = Vector.ConditionalSelect(isLow, larger, smaller),
            slope = smaller * larger;
        return new(mean, rest, slope, slope * (rest - mean), log);
    }

    [MethodImpl(Inline)]
    public static Vector<double> LogMean(Vector<double> link, in Means means) => Vector.MinNative(link, default) - means.Kept;

    [MethodImpl(Inline)]
    public static Vector<double> LogRest(Vector<double> link, in Means means) => -Vector.MaxNative(link, default) - means.Kept;

    private readonly struct Odds : ILaneFunction
    {
        [MethodImpl(Inline)]
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Exponentials.Exp(-Vector.Abs(x));
    }

    private readonly struct LogOfOdds : ILaneFunction
    {
        [MethodImpl(Inline)]
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Exponentials.LogOnePlus(x);
    }
}
