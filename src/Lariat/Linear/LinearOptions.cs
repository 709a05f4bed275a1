namespace Lariat;

/// <summary>What least squares and generalised linear models have in common.</summary>
public abstract record LinearOptions : FitOptions
{
    internal const double UsualRankTolerance = 1e-9;

    private protected LinearOptions()
    {
    }

    /// <summary>Whether to fit an intercept; true by default.</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>
    /// A column is left out as dependent if earlier columns explain all but this fraction of its length (about its mean, with an
    /// intercept). The default is 1e-9.
    /// </summary>
    public double RankTolerance { get; init; } = UsualRankTolerance;

    /// <summary>The loss on held-out rows, for cross-validation.</summary>
    public Measure Measure { get; init; }

    internal virtual void Validate() =>
        Check.That(RankTolerance is >= 0 and < 1, nameof(RankTolerance), $"RankTolerance is {RankTolerance}, but must be at least 0 and below 1.");
}

/// <summary>Least squares minimises Σ wᵢ(yᵢ − offsetᵢ − β₀ − xᵢᵀβ)².</summary>
public sealed record LeastSquaresOptions : LinearOptions
{
    /// <summary>Whether to compute <see cref="LinearFit.LeaveOneOut"/>, which takes about a third of the time; true by default.</summary>
    public bool LeaveOneOut { get; init; } = true;
}

/// <summary>A generalised linear model minimises Σ wᵢ·devianceᵢ, with the link equal to offsetᵢ + β₀ + xᵢᵀβ.</summary>
public sealed record GlmOptions : LinearOptions, IFamilyOptions
{
    /// <summary>The family of the response; Gaussian by default.</summary>
    public Family Family { get; init; }

    /// <summary>The link; by default the family's own.</summary>
    public Link? Link { get; init; }

    /// <summary>The power of the mean in the variance, between 1 and 2, which the Tweedie family needs.</summary>
    public double? Power { get; init; }

    /// <summary>θ, which the negative binomial family estimates if it is left out.</summary>
    public double? Theta { get; init; }

    /// <summary>The fit has converged when the next step is shorter than this many standard errors; 1e-8 by default.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The most Newton steps that make a new Hessian; 100 by default.</summary>
    public int MaxIterations { get; init; } = 100;

    internal LeastSquaresOptions AsLeastSquares() =>
        new() { Intercept = Intercept, RankTolerance = RankTolerance, Measure = Measure, Threads = Threads, Cancellation = Cancellation, Progress = Progress };

    internal override void Validate()
    {
        base.Validate();
        this.Likelihood(mayEstimateTheta: true).RequireOneLink();
        Check.Newton(Tolerance, MaxIterations);
    }
}
