using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>A count, with variance μ.</summary>
internal readonly struct PoissonDistribution(bool isQuasi) : IDistribution
{
    public Traits Traits => new(isQuasi ? "quasi-Poisson" : "Poisson", Link.Log, ResponseRange.NotNegative) { EstimatesDispersion = isQuasi };

    public static double XLogX(double x) => x is > 0 and not 1 ? x * Math.Log(x) : 0;

    /// <summary>The log of the probability of a positive count that equals its mean.</summary>
    public static double AtMean(double count) => (-0.5 * Math.Log(Math.Tau * count)) - Gamma.StirlingError(count);

    public double LeastLoss(double y) => y - XLogX(y);

    public double LogLikelihood(ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double deviance)
    {
        if (isQuasi) return double.NaN;
        double saturated = 0, last = 0, atLast = 0;
        for (int i = 0; i < y.Length; i++)
        {
            if (y[i] == 0) continue;
            if (y[i] != last) (last, atLast) = (y[i], AtMean(y[i]));
            saturated += weights[i] * atLast;
        }

        return saturated - (deviance / 2);
    }

    [MethodImpl(Inline)]
    public bool IsCanonical<TLink>() => typeof(TLink) == typeof(LogLink);

    [MethodImpl(Inline)]
    public Vector<long> Holds(in Means means) => means.IsPositive;

    [MethodImpl(Inline)]
    public Vector<double> Error(Vector<double> y, in Means means) => y - means.Value;

    [MethodImpl(Inline)]
    public Vector<double> Variance(in Means means) => means.Value;

    [MethodImpl(Inline)]
    public Vector<double> VarianceSlope(in Means means, Vector<double> variance) => Vector<double>.One;

    [MethodImpl(Inline)]
    public Vector<double> Loss<TLink>(Vector<double> y, Vector<double> link, in Means means) where TLink : ILink =>
        means.Value - (y * TLink.LogMean(link, means));
}
