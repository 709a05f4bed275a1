namespace Lariat;

/// <summary>
/// Ridge regression minimises Σ wᵢrᵢ² + λ Σ (βⱼ·sd(xⱼ))², where each standard deviation is weighted and divides by the sum of the
/// weights. The intercept is not penalised.
/// </summary>
public sealed record RidgeOptions : FitOptions
{
    /// <summary>
    /// The values of λ, in any order; none may be negative. By default there are 100, evenly spaced in log λ from 100 times the largest
    /// eigenvalue of the scaled cross-products down to a thousandth of the smallest.
    /// </summary>
    public IReadOnlyList<double>? Lambdas { get; init; }

    /// <summary>Whether the penalty is on coefficients of standardised predictors, as against those in the data's units.</summary>
    public bool Standardize { get; init; } = true;

    /// <summary>Whether there is an intercept. Without one nothing is centred, and scaling is by the root mean square.</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>The loss on held-out rows.</summary>
    public Measure Measure { get; init; }
}
