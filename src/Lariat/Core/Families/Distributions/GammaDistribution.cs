using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>A positive number, with variance μ².</summary>
internal readonly struct GammaDistribution : IDistribution
{
    public Traits Traits => new("gamma", Link.Inverse, ResponseRange.Positive) { EstimatesDispersion = true, OwnParameters = 1 };

    public double LeastLoss(double y) => 1 + Math.Log(y);

    /// <summary>At the dispersion deviance / Σ wᵢ, as in R.</summary>
    public double LogLikelihood(ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double deviance)
    {
        double total = Vectors.Sum(weights), shape = total / deviance, logs = 0;
        for (int i = 0; i < y.Length; i++) logs += weights[i] * Math.Log(y[i]);
        return (total * ((0.5 * Math.Log(shape / Math.Tau)) - Gamma.StirlingError(shape) - 0.5)) - logs;
    }

    [MethodImpl(Inline)]
    public bool IsCanonical<TLink>() => false;

    [MethodImpl(Inline)]
    public Vector<long> Holds(in Means means) => means.IsPositive;

    [MethodImpl(Inline)]
    public Vector<double> Error(Vector<double> y, in Means means) => y - means.Value;

    [MethodImpl(Inline)]
    public Vector<double> Variance(in Means means) => means.Value * means.Value;

    [MethodImpl(Inline)]
    public Vector<double> VarianceSlope(in Means means, Vector<double> variance) => means.Value + means.Value;

    [MethodImpl(Inline)]
    public Vector<double> Loss<TLink>(Vector<double> y, Vector<double> link, in Means means) where TLink : ILink =>
        (y / means.Value) + TLink.LogMean(link, means);
}
