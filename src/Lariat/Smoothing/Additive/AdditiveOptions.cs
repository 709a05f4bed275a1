namespace Lariat;

/// <summary>How an additive model is fitted.</summary>
public sealed record AdditiveOptions : FitOptions
{
    /// <summary>Gaussian, binomial or Poisson.</summary>
    public Family Family { get; init; }

    /// <summary>The fit ends when a cycle moves the link by less than this: a root mean square, over sd(y) for a Gaussian response.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The most cycles of local scoring and backfitting.</summary>
    public int MaxIterations { get; init; } = 200;

    /// <summary>The loss that cross-validation scores held-out rows by.</summary>
    public Measure Measure { get; init; }
}
