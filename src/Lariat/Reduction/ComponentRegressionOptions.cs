namespace Lariat;

/// <summary>How the components of a regression are chosen.</summary>
public enum ComponentMethod
{
    /// <summary>PLS: each has the greatest covariance with what the earlier ones leave of the response.</summary>
    PartialLeastSquares,

    /// <summary>PCR: each has the greatest variance that is left, whatever the response.</summary>
    PrincipalComponents,
}

/// <summary>The components that <see cref="ComponentRegression"/> fits on.</summary>
public sealed record ComponentRegressionOptions : FitOptions
{
    /// <summary>PLS, the default, or PCR.</summary>
    public ComponentMethod Method { get; init; }

    /// <summary>The most components; by default the rank of the predictors, which it must not exceed.</summary>
    public int? Components { get; init; }

    /// <summary>Whether each predictor is divided by its standard deviation, which is learnt again in each fold.</summary>
    public bool Standardize { get; init; } = true;

    /// <summary>Whether there is an intercept. Without one nothing is centred, and scaling is by the root mean square.</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>The loss on held-out rows.</summary>
    public Measure Measure { get; init; }

    /// <summary>Whether more components than the rank are cut short and not refused, as a fold's training rows need.</summary>
    internal bool StopsAtRank { get; init; }
}
