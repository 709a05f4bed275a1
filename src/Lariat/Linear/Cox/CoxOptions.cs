namespace Lariat;

/// <summary>A Cox model maximises the partial likelihood, with each row's hazard in proportion to exp(offsetᵢ + xᵢᵀβ).</summary>
public sealed record CoxOptions : FitOptions
{
    /// <inheritdoc cref="GlmOptions.Tolerance"/>
    public double Tolerance { get; init; } = 1e-8;

    /// <inheritdoc cref="GlmOptions.MaxIterations"/>
    public int MaxIterations { get; init; } = 100;

    /// <summary>The deviance or the concordance, for cross-validation.</summary>
    public Measure Measure { get; init; }
}
