using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>A proportion of as many trials as the row's weight, with variance μ(1 − μ).</summary>
internal readonly struct BinomialDistribution(bool isQuasi) : IDistribution
{
    public Traits Traits => new(isQuasi ? "quasi-binomial" : "binomial", Link.Logit, ResponseRange.Proportion) { EstimatesDispersion = isQuasi };

    public double LeastLoss(double y) => -PoissonDistribution.XLogX(y) - PoissonDistribution.XLogX(1 - y);

    public double LogLikelihood(ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double deviance)
    {
        if (isQuasi) return double.NaN;
        double saturated = 0;
        for (int i = 0; i < y.Length; i++)
        {
            double trials = weights[i];
            if (trials == 0 || y[i] is 0 or 1) continue;
            saturated += PoissonDistribution.AtMean(trials * y[i]) + PoissonDistribution.AtMean(trials * (1 - y[i])) - PoissonDistribution.AtMean(trials);
        }

        return saturated - (deviance / 2);
    }

    [MethodImpl(Inline)]
    public bool IsCanonical<TLink>() => typeof(TLink) == typeof(LogitLink);

    [MethodImpl(Inline)]
    public Vector<long> Holds(in Means means) => means.IsPositive & Vector.GreaterThan(means.Rest, default);

    [MethodImpl(Inline)]
    public Vector<double> Error(Vector<double> y, in Means means) => (y * means.Rest) - ((Vector<double>.One - y) * means.Value);

    [MethodImpl(Inline)]
    public Vector<double> Variance(in Means means) => means.Value * means.Rest;

    [MethodImpl(Inline)]
    public Vector<double> VarianceSlope(in Means means, Vector<double> variance) => means.Rest - means.Value;

    [MethodImpl(Inline)]
    public Vector<double> Loss<TLink>(Vector<double> y, Vector<double> link, in Means means) where TLink : ILink =>
        ((y - Vector<double>.One) * TLink.LogRest(link, means)) - (y * TLink.LogMean(link, means));
}
