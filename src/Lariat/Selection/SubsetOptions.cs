namespace Lariat;

/// <summary>How the subset of each size is found.</summary>
public enum SubsetMethod
{
    /// <summary>The subset with the least residual sum of squares, by branch and bound. The time can grow exponentially with the columns.</summary>
    Exhaustive,

    /// <summary>Adds the most useful column at each step.</summary>
    Forward,

    /// <summary>Starts from every column and removes the least useful at each step. It needs more rows than columns.</summary>
    Backward,

    /// <summary>Forward, but after each addition columns leave for as long as that beats the best smaller subset so far.</summary>
    Hybrid,
}

/// <summary>How the size is chosen.</summary>
public enum SubsetCriterion
{
    /// <summary>The least <see cref="Subset.Bic"/>.</summary>
    Bic,

    /// <summary>The least <see cref="Subset.Aic"/>.</summary>
    Aic,

    /// <summary>The least <see cref="Subset.Cp"/>.</summary>
    Cp,

    /// <summary>The greatest <see cref="Subset.AdjustedRSquared"/>.</summary>
    AdjustedRSquared,

    /// <summary>The least held-out loss, with the search repeated in each fold.</summary>
    CrossValidation,
}

/// <summary>What <see cref="Subsets"/> searches, and how it chooses.</summary>
public sealed record SubsetOptions : FitOptions
{
    /// <summary>The search.</summary>
    public SubsetMethod Method { get; init; }

    /// <summary>The criterion; by default cross-validation where there are folds, and otherwise BIC.</summary>
    public SubsetCriterion? Criterion { get; init; }

    /// <summary>The most columns in a subset, forced ones included; by default the rank of the predictors.</summary>
    public int? MaxSize { get; init; }

    /// <summary>The columns, from 0, that every subset holds.</summary>
    public IReadOnlyList<int> Forced { get; init; } = [];

    /// <summary>Whether every model has an intercept.</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>The loss on held-out rows.</summary>
    public Measure Measure { get; init; }
}
