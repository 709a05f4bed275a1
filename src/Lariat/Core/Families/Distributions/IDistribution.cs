using System.Numerics;

namespace Lariat;

/// <summary>The values that a response can take.</summary>
internal enum ResponseRange
{
    Any,
    NotNegative,
    Positive,
    Proportion,
    Classes,

    /// <summary>Whether a survival time ends in an event.</summary>
    Status,

    /// <summary>Any number for each of several responses.</summary>
    Several,
}

/// <summary>What there is to know of a distribution without any data.</summary>
internal readonly record struct Traits(string Name, Link DefaultLink, ResponseRange Range)
{
    /// <summary>Whether the variance has a factor that the data must give, which turns z and χ² tests into t and F.</summary>
    public bool EstimatesDispersion { get; init; }

    /// <summary>The parameters beyond the coefficients that AIC counts.</summary>
    public int OwnParameters { get; init; }

    public double? Power { get; init; }

    public double? Theta { get; init; }
}

/// <summary>A distribution of the exponential family, by its mean. Its loss is half the deviance, up to a term in y alone.</summary>
internal interface IDistribution
{
    Traits Traits { get; }

    /// <summary>The loss of a perfect fit.</summary>
    double LeastLoss(double y);

    /// <summary>That of a fit with the given deviance; NaN if there is none.</summary>
    double LogLikelihood(ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double deviance);

    /// <summary>Whether dμ/dη is the variance, and the mean always in range, so that most of the work can be left out.</summary>
    bool IsCanonical<TLink>();

    /// <summary>Whether each mean is one that the distribution can have.</summary>
    Vector<long> Holds(in Means means);

    /// <summary>y − μ.</summary>
    Vector<double> Error(Vector<double> y, in Means means);

    Vector<double> Variance(in Means means);

    /// <summary>The derivative of the variance in the mean.</summary>
    Vector<double> VarianceSlope(in Means means, Vector<double> variance);

    Vector<double> Loss<TLink>(Vector<double> y, Vector<double> link, in Means means) where TLink : ILink;
}
