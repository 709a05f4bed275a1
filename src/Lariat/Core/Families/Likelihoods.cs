namespace Lariat;

/// <summary>The one place where the public enumerations become a <see cref="Likelihood"/>.</summary>
internal static class Likelihoods
{
    /// <param name="options">The family and its details.</param>
    /// <param name="mayEstimateTheta">Whether the caller will find θ if the options leave it out.</param>
    /// <exception cref="ArgumentException">They do not suit each other.</exception>
    public static Likelihood Likelihood(this IFamilyOptions options, bool mayEstimateTheta = false)
    {
        Check.That(options.Family != Family.Tweedie || options.Power is not null, nameof(options), $"The Tweedie family needs a power, between 1 and 2.");
        Check.That(options.Family != Family.NegativeBinomial || options.Theta is not null || mayEstimateTheta, nameof(options),
            $"The negative binomial family needs a theta here; a plain generalised linear model can estimate one.");
        Check.That(options.Family != Family.Cox || options.TakesSurvival, nameof(options), $"The Cox family is only for Cox.Fit and for penalised paths.");
        return Of(options.Family, options.Link, options.Power, options.Theta);
    }

    /// <summary>Without a power or a θ that it needs, it still knows its range and its link.</summary>
    /// <exception cref="ArgumentException">The arguments do not suit each other.</exception>
    public static Likelihood Of(Family family, Link? link = null, double? power = null, double? theta = null)
    {
        Check.That(power is null or (> 1 and < 2), nameof(power), $"The power is {power}, but must be above 1 and below 2.");
        Check.That(theta is null or (> 0 and < double.PositiveInfinity), nameof(theta), $"Theta is {theta}, but must be positive and finite.");
        Likelihood likelihood = family switch
        {
            Family.Gaussian => WithLink(family, link, default(GaussianDistribution)),
            Family.Binomial or Family.QuasiBinomial => WithLink(family, link, new BinomialDistribution(family == Family.QuasiBinomial)),
            Family.Poisson or Family.QuasiPoisson => WithLink(family, link, new PoissonDistribution(family == Family.QuasiPoisson)),
            Family.Gamma => WithLink(family, link, default(GammaDistribution)),
            Family.InverseGaussian => WithLink(family, link, default(InverseGaussianDistribution)),
            Family.Tweedie => WithLink(family, link, new TweedieDistribution(power ?? 1.5)),
            Family.NegativeBinomial => WithLink(family, link, new NegativeBinomialDistribution(theta ?? 1, isEstimated: theta is null)),
            Family.Multinomial => new Multinomial(),
            Family.MultiGaussian => new MultiGaussian(),
            Family.Cox => ProportionalHazards.Instance,
            _ => throw new ArgumentException($"{family} is not a family.", nameof(family)),
        };
        Traits traits = likelihood.Traits;
        Check.That(link is null || link == likelihood.Link, nameof(link), $"The {traits.Name} family has no choice of link.");
        Check.That(power is null || traits.Power is not null, nameof(power), $"A power is for the Tweedie family, not the {traits.Name}.");
        Check.That(theta is null || traits.Theta is not null, nameof(theta), $"Theta is for the negative binomial family, not the {traits.Name}.");
        return likelihood;
    }

    /// <exception cref="ArgumentException">It has a link for each class.</exception>
    public static Likelihood RequireOneLink(this Likelihood likelihood)
    {
        Check.That(!likelihood.HasSeveralLinks, "family", $"A {likelihood.Traits.Name} model has no single linear predictor; only a penalised path fits one.");
        return likelihood;
    }

    /// <summary>The short name that R and the command line use.</summary>
    public static string Word(this Link link) => link switch
    {
        Link.ComplementaryLogLog => "cloglog",
        Link.SquareRoot => "sqrt",
        Link.InverseSquare => "inverse-square",
        _ => link.ToString().ToLowerInvariant(),
    };

    private static Likelihood WithLink<T>(Family family, Link? asked, T distribution) where T : struct, IDistribution
    {
        Link link = asked ?? distribution.Traits.DefaultLink;
        bool isProportion = distribution.Traits.Range == ResponseRange.Proportion;
        return link switch
        {
            Link.Identity => new LinkedDistribution<T, IdentityLink>(family, link, distribution),
            Link.Log => new LinkedDistribution<T, LogLink>(family, link, distribution),
            Link.SquareRoot => new LinkedDistribution<T, SquareRootLink>(family, link, distribution),
            Link.Logit when isProportion => new LinkedDistribution<T, LogitLink>(family, link, distribution),
            Link.Probit when isProportion => new LinkedDistribution<T, ProbitLink>(family, link, distribution),
            Link.ComplementaryLogLog when isProportion => new LinkedDistribution<T, ComplementaryLogLogLink>(family, link, distribution),
            Link.Inverse when !isProportion => new LinkedDistribution<T, InverseLink>(family, link, distribution),
            Link.InverseSquare when !isProportion => new LinkedDistribution<T, InverseSquareLink>(family, link, distribution),
            _ => throw new ArgumentException(
                $"The {link.Word()} link does not suit the {distribution.Traits.Name} family, which takes identity, log, sqrt, "
                + (isProportion ? "logit, probit or cloglog." : "inverse or inverse-square."), nameof(asked)),
        };
    }
}
