using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>A count, with variance μ + μ²/θ.</summary>
internal readonly struct NegativeBinomialDistribution(double theta, bool isEstimated) : IDistribution
{
    /// <summary>As in R, a θ that was given leaves a dispersion to estimate, and one that was estimated takes its place.</summary>
    public Traits Traits => new("negative binomial", Link.Log, ResponseRange.NotNegative)
    {
        EstimatesDispersion = !isEstimated,
        OwnParameters = isEstimated ? 1 : 0,
        Theta = theta,
    };

    public double LeastLoss(double y) => ((y + theta) * Gamma.LogOnePlus(y / theta)) - PoissonDistribution.XLogX(y);

    public double LogLikelihood(ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double deviance)
    {
        double saturated = 0, ofTheta = Gamma.StirlingError(theta);
        for (int i = 0; i < y.Length; i++)
        {
            if (y[i] == 0) continue;
            saturated += weights[i] * (PoissonDistribution.AtMean(y[i]) - (Gamma.LogOnePlus(y[i] / theta) / 2) + Gamma.StirlingError(theta + y[i]) - ofTheta);
        }

        return saturated - (deviance / 2);
    }

    [MethodImpl(Inline)]
    public bool IsCanonical<TLink>() => false;

    [MethodImpl(Inline)]
    public Vector<long> Holds(in Means means) => means.IsPositive;

    [MethodImpl(Inline)]
    public Vector<double> Error(Vector<double> y, in Means means) => y - means.Value;

    [MethodImpl(Inline)]
    public Vector<double> Variance(in Means means) => Fma(means.Value * (1 / theta), means.Value, means.Value);

    [MethodImpl(Inline)]
    public Vector<double> VarianceSlope(in Means means, Vector<double> variance) => Fma(means.Value, new(2 / theta), Vector<double>.One);

    [MethodImpl(Inline)]
    public Vector<double> Loss<TLink>(Vector<double> y, Vector<double> link, in Means means) where TLink : ILink =>
        ((y + new Vector<double>(theta)) * Exponentials.LogOnePlus(means.Value * (1 / theta))) - (y * TLink.LogMean(link, means));
}
