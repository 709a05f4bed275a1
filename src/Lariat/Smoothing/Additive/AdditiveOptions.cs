namespace Lariat;

/// <summary>How an additive model is fitted.</summary>
public sealed record AdditiveOptions : FitOptions, IFamilyOptions
{
    /// <summary>The family of the response; Gaussian by default.</summary>
    public Family Family { get; init; }

    /// <summary>The link; by default the family's own.</summary>
    public Link? Link { get; init; }

    /// <summary>The power of the mean in the variance, between 1 and 2, which the Tweedie family needs.</summary>
    public double? Power { get; init; }

    /// <summary>θ, which the negative binomial family needs.</summary>
    public double? Theta { get; init; }

    /// <summary>The fit ends when a cycle moves the link by less than this: a root mean square, over its typical size if the link has units.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The most cycles of local scoring and backfitting.</summary>
    public int MaxIterations { get; init; } = 200;

    /// <summary>The loss that cross-validation scores held-out rows by.</summary>
    public Measure Measure { get; init; }

    internal void Validate()
    {
        Check.That(Tolerance > 0, "options", $"The tolerance is {Tolerance}, but must be positive.");
        Check.That(MaxIterations >= 1, "options", $"MaxIterations is {MaxIterations}, but must be at least 1.");
    }
}
