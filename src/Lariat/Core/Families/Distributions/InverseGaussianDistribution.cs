using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>A positive number, with variance μ³.</summary>
internal readonly struct InverseGaussianDistribution : IDistribution
{
    public Traits Traits => new("inverse Gaussian", Link.InverseSquare, ResponseRange.Positive) { EstimatesDispersion = true, OwnParameters = 1 };

    public double LeastLoss(double y) => 0;

    /// <summary>At the dispersion deviance / Σ wᵢ, as in R.</summary>
    public double LogLikelihood(ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double deviance)
    {
        double logs = 0;
        for (int i = 0; i < y.Length; i++) logs += weights[i] * Math.Log(y[i]);
        return GaussianDistribution.Maximized(Vectors.Sum(weights), -3 * logs, deviance);
    }

    [MethodImpl(Inline)]
    public bool IsCanonical<TLink>() => false;

    [MethodImpl(Inline)]
    public Vector<long> Holds(in Means means) => means.IsPositive;

    [MethodImpl(Inline)]
    public Vector<double> Error(Vector<double> y, in Means means) => y - means.Value;

    [MethodImpl(Inline)]
    public Vector<double> Variance(in Means means) => means.Value * means.Value * means.Value;

    [MethodImpl(Inline)]
    public Vector<double> VarianceSlope(in Means means, Vector<double> variance) => means.Value * means.Value * 3;

    [MethodImpl(Inline)]
    public Vector<double> Loss<TLink>(Vector<double> y, Vector<double> link, in Means means) where TLink : ILink
    {
        Vector<double> excess = (y / means.Value) - Vector<double>.One;
        return excess * excess / (y + y);
    }
}
