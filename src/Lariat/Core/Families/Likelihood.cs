using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>A distribution with a link. Solvers, scores and predictions ask it, and never which family it is.</summary>
internal abstract class Likelihood(Family family, Link link, Traits traits)
{
    /// <summary>Least squares.</summary>
    public static Likelihood Gaussian { get; } = Likelihoods.Of(Family.Gaussian);

    public Family Family { get; } = family;

    public Link Link { get; } = link;

    public Traits Traits { get; protected set; } = traits;

    /// <summary>Whether the loss is the squared error of the link, so that moments are enough and one Newton step is exact.</summary>
    public bool IsQuadratic { get; } = traits.Range is ResponseRange.Any or ResponseRange.Several && link == Link.Identity;

    /// <summary>Whether the observed curvature is the expected one, and every link is in the domain.</summary>
    public bool IsCanonical { get; protected init; }

    public bool EstimatesDispersion => Traits.EstimatesDispersion;

    public bool EstimatesTheta => Traits is { Theta: not null, EstimatesDispersion: false };

    public bool HasClasses => Traits.Range is ResponseRange.Proportion or ResponseRange.Classes;

    public bool IsBinary => Traits.Range == ResponseRange.Proportion;

    /// <summary>Whether there is a linear predictor for each class or response.</summary>
    public bool HasSeveralLinks => Traits.Range is ResponseRange.Classes or ResponseRange.Several;

    /// <summary>Whether the response is <see cref="SurvivalTimes"/>, and the loss a <see cref="PartialLikelihood"/>.</summary>
    public bool IsSurvival => Traits.Range == ResponseRange.Status;

    /// <summary>The largest mean.</summary>
    public double Ceiling => HasClasses ? 1 : double.PositiveInfinity;

    /// <summary>What a response must be, to follow "but" in a message.</summary>
    public string Requirement => $"{("aeiou".Contains(Traits.Name[0]) ? "an" : "a")} {Traits.Name} response must " + Traits.Range switch
    {
        ResponseRange.Proportion => "lie between 0 and 1",
        ResponseRange.NotNegative => "not be negative",
        ResponseRange.Positive => "be above 0",
        _ => "number its classes 0, 1, 2, …",
    };

    /// <summary>The place of the first response out of range, or −1.</summary>
    [MethodImpl(Simd.Hot)]
    public int IndexOfInvalid(ReadOnlySpan<double> y)
    {
        if (Traits.Range is ResponseRange.Any or ResponseRange.Status or ResponseRange.Several) return -1;
        double least = Traits.Range == ResponseRange.Positive ? double.Epsilon : 0, greatest = HasSeveralLinks ? y.Length - 1 : Ceiling;
        bool mustBeWhole = HasSeveralLinks;
        for (int i = 0; i < y.Length; i++)
        {
            if (y[i] < least || y[i] > greatest || (mustBeWhole && !double.IsInteger(y[i]))) return i;
        }

        return -1;
    }

    /// <summary>Which way a row's link can run for ever with its loss still falling: −1, 1, or 0 for neither.</summary>
    public int Escape(double y) => y <= 0 ? Escapes.AtZero : y >= 1 ? Escapes.AtOne : 0;

    public bool CanEscape => Escapes != default;

    /// <summary>The root of the estimated dispersion; NaN where the family fixes it.</summary>
    public double Sigma(double pearson, double degreesOfFreedom) =>
        EstimatesDispersion && degreesOfFreedom > 0 ? Math.Sqrt(pearson / degreesOfFreedom) : double.NaN;

    /// <summary>Those of the t distribution for tests and intervals.</summary>
    public double TestDegrees(double residualDegrees) => EstimatesDispersion ? residualDegrees : double.PositiveInfinity;

    public abstract double Mean(double link);

    public abstract double LinkOf(double mean);

    /// <summary>dμ/dη, which carries a standard error from one scale to the other.</summary>
    public abstract double Slope(double link);

    /// <summary>
    /// The end of an interval: the mean that a link reaches by going some way up (1) or down (−1) in the mean, stopped at the edge of its range.
    /// </summary>
    public double MeanToward(double link, int way, double reach)
    {
        if (IsCanonical) return Mean(link + (way * reach));
        double end = link + (Math.CopySign(reach, Slope(link)) * way), floor = Traits.Range == ResponseRange.Any ? double.NegativeInfinity : 0;

        // Past a pole or a turning point of the inverse link, the mean would come back from the other side.
        bool hasCrossed = end * link <= 0 && Slope(0) is not (> 0 and < double.PositiveInfinity);
        return hasCrossed ? Mean(Math.CopySign(0, link)) : Math.Clamp(Mean(end), floor, Ceiling);
    }

    /// <summary>The size of a large change in the link near a mean.</summary>
    public abstract double LinkUnit(double mean);

    /// <summary>At one link, dμ/dη and the variance of a response of weight 1 and dispersion 1.</summary>
    public abstract (double Slope, double Variance) Describe(double link);

    /// <summary>Twice the log-likelihood that one row loses against a perfect fit; infinite outside the link's domain.</summary>
    public abstract double Deviance(double y, double link);

    /// <summary>Replaces each link by its row's <see cref="Deviance"/>.</summary>
    public virtual void ToDeviances(ReadOnlySpan<double> y, Span<double> links)
    {
        for (int i = 0; i < links.Length; i++) links[i] = Deviance(y[i], links[i]);
    }

    /// <summary>Writes the rows' residuals and curvatures, and returns their loss, which is infinite if one has left the link's domain.</summary>
    public abstract double Evaluate(in RowRun rows);

    /// <summary>The loss of a perfect fit.</summary>
    public abstract double LeastLoss(ReadOnlySpan<double> y, ReadOnlySpan<double> weights);

    /// <inheritdoc cref="IDistribution.LogLikelihood"/>
    public abstract double LogLikelihood(ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double deviance);

    /// <summary>Σ wᵢ(yᵢ − μᵢ)² / variance(μᵢ), from an evaluation with the expected curvature.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Pearson(ReadOnlySpan<double> residuals, ReadOnlySpan<double> curvatures)
    {
        double sum = 0;
        for (int i = 0; i < residuals.Length; i++) sum += curvatures[i] > 0 ? residuals[i] / curvatures[i] * residuals[i] : 0;
        return sum;
    }

    /// <summary>For a negative binomial that estimates θ, and that only its solver can see.</summary>
    public virtual void SetTheta(double theta) => throw new InvalidOperationException($"A {Traits.Name} response has no theta.");

    /// <summary>One that no later <see cref="SetTheta"/> changes.</summary>
    public Likelihood Frozen() => Traits.Theta is null ? this : (Likelihood)MemberwiseClone();

    protected (int AtZero, int AtOne) Escapes { get; init; }
}
