namespace Lariat;

/// <summary>
/// The problem that <see cref="QuantileRegression"/> solves: for each τ, minimise the weighted mean of the check loss
/// ρ(r) = r·(τ − [r &lt; 0]), plus any penalty.
/// </summary>
public sealed record QuantileOptions : FitOptions
{
    /// <summary>The quantiles, each above 0 and below 1. The default is the median, which is least absolute deviations.</summary>
    public IReadOnlyList<double> Taus { get; init; } = [0.5];

    /// <summary>Whether there is an unpenalised intercept (the default).</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>Whether a fit without a penalty gets standard errors (the default). They cost two more fits, at nearby quantiles.</summary>
    public bool StandardErrors { get; init; } = true;

    /// <summary>The penalty; none by default.</summary>
    public QuantilePenalty? Penalty { get; init; }

    /// <summary>The loss that cross-validation scores held-out rows by. <see cref="Measure.Deviance"/>, the default, is the check loss.</summary>
    public Measure Measure { get; init; }

    internal void Validate()
    {
        Check.That(Taus is { Count: > 0 }, "options", $"The list of tau values is empty.");
        foreach (double tau in Taus) Check.That(tau is > 0 and < 1, "options", $"tau is {tau}, but must be above 0 and below 1.");
        Check.That(Taus.Distinct().Count() == Taus.Count, "options", $"A value of tau is given twice.");
        HeldOutRows.CheckSuits(Measure, Likelihood.Gaussian);
        Penalty?.Validate();
    }
}

/// <summary>The penalty λ Σ (α|β̃ⱼ| + (1 − α) β̃ⱼ² / 2), where β̃ⱼ = βⱼ·sd(xⱼ), on a grid of λ.</summary>
public sealed record QuantilePenalty
{
    /// <summary>α, from 0 (ridge) to 1 (the lasso, the default).</summary>
    public double Alpha { get; init; } = 1;

    /// <summary>Values of α for cross-validation to choose among, on shared folds, in place of <see cref="Alpha"/>.</summary>
    public IReadOnlyList<double>? AlphaGrid { get; init; }

    /// <summary>The values of λ, solved from the largest to the smallest. Without them a grid is made from the data for each quantile.</summary>
    public IReadOnlyList<double>? Lambdas { get; init; }

    /// <summary>The length of a grid made from the data, which is even in log λ from a λ that zeroes every coefficient when α is at least 0.001.</summary>
    public int LambdaCount { get; init; } = 100;

    /// <summary>The last λ of a grid made from the data, as a fraction of the first. The default is 0.01 if n &lt; p, else 1e-4.</summary>
    public double? LambdaRatio { get; init; }

    /// <summary>Whether the penalty applies to βⱼ·sd(xⱼ) (the default) or to βⱼ. Coefficients come back in the data's units either way.</summary>
    public bool Standardize { get; init; } = true;

    internal IReadOnlyList<double> Alphas => AlphaGrid ?? [Alpha];

    internal void Validate()
    {
        Check.That(Alphas.Count > 0 && Lambdas is not { Count: 0 }, "options", $"The list of alpha or lambda values is empty.");
        foreach (double alpha in Alphas) Check.That(alpha is >= 0 and <= 1, "options", $"alpha is {alpha}, but must be between 0 and 1.");
        foreach (double lambda in Lambdas ?? []) Check.That(lambda is >= 0 and < 1e100, "options", $"lambda is {lambda}, but must be finite and not negative.");
        Check.That(LambdaCount is >= 1 and <= 100_000, "options", $"The lambda count is {LambdaCount}, but must be between 1 and 100,000.");
        Check.That(LambdaRatio is null or (> 0 and < 1), "options", $"The lambda ratio is {LambdaRatio}, but must be above 0 and below 1.");
    }
}
