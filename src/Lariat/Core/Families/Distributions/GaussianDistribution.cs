using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>Any number, with a variance that does not depend on the mean.</summary>
internal readonly struct GaussianDistribution : IDistribution
{
    public Traits Traits => new("Gaussian", Link.Identity, ResponseRange.Any) { EstimatesDispersion = true, OwnParameters = 1 };

    public double LeastLoss(double y) => 0;

    public double LogLikelihood(ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double deviance)
    {
        double rows = y.Length - weights.Count(0.0), logWeights = 0;
        foreach (double weight in weights) logWeights += weight is > 0 and not 1 ? Math.Log(weight) : 0;
        return Maximized(rows, logWeights, deviance);
    }

    /// <summary>The log-likelihood of a residual sum of squares, given the sum of the weights' logs.</summary>
    public static double Maximized(double rows, double logWeights, double squares) => (logWeights - (rows * (1 + Math.Log(Math.Tau * squares / rows)))) / 2;

    [MethodImpl(Inline)]
    public bool IsCanonical<TLink>() => typeof(TLink) == typeof(IdentityLink);

    [MethodImpl(Inline)]
    public Vector<long> Holds(in Means means) => Vector.Equals(means.Value, means.Value);

    [MethodImpl(Inline)]
    public Vector<double> Error(Vector<double> y, in Means means) => y - means.Value;

    [MethodImpl(Inline)]
    public Vector<double> Variance(in Means means) => Vector<double>.One;

    [MethodImpl(Inline)]
    public Vector<double> VarianceSlope(in Means means, Vector<double> variance) => default;

    [MethodImpl(Inline)]
    public Vector<double> Loss<TLink>(Vector<double> y, Vector<double> link, in Means means) where TLink : ILink =>
        (y - means.Value) * (y - means.Value) * 0.5;
}
