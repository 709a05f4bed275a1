using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>A sum of a Poisson number of gamma amounts, so zero or positive, with variance μ to a power between 1 and 2.</summary>
internal readonly struct TweedieDistribution(double power) : IDistribution
{
    public Traits Traits => new("Tweedie", Link.Log, ResponseRange.NotNegative) { EstimatesDispersion = true, Power = power };

    public double LeastLoss(double y) => y > 0 ? Math.Pow(y, 2 - power) / ((power - 1) * (2 - power)) : 0;

    /// <summary>The density has no closed form, and R gives none.</summary>
    public double LogLikelihood(ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double deviance) => double.NaN;

    [MethodImpl(Inline)]
    public bool IsCanonical<TLink>() => false;

    [MethodImpl(Inline)]
    public Vector<long> Holds(in Means means) => means.IsPositive;

    [MethodImpl(Inline)]
    public Vector<double> Error(Vector<double> y, in Means means) => y - means.Value;

    [MethodImpl(Inline)]
    public Vector<double> Variance(in Means means) => Exponentials.Exp(Exponentials.Log(means.Value) * power);

    [MethodImpl(Inline)]
    public Vector<double> VarianceSlope(in Means means, Vector<double> variance) => variance / means.Value * power;

    [MethodImpl(Inline)]
    public Vector<double> Loss<TLink>(Vector<double> y, Vector<double> link, in Means means) where TLink : ILink =>
        Exponentials.Exp(TLink.LogMean(link, means) * (1 - power)) * Fma(y, new(1 / (power - 1)), means.Value * (1 / (2 - power)));
}
