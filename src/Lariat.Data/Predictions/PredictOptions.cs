namespace Lariat.Data;

/// <summary>The scale of a prediction.</summary>
public enum PredictionType
{
    /// <summary>The expected response: a mean, a probability, or a Cox model's relative risk.</summary>
    Response,

    /// <summary>The linear predictor, offset included.</summary>
    Link,

    /// <summary>The label of the most probable class.</summary>
    Class,

    /// <summary>For a Cox model, the chance of no event up to each of <see cref="PredictOptions.Times"/>.</summary>
    Survival,

    /// <summary>
    /// Each term's part of the link, for a linear or an additive model. With an intercept, each part averages zero over the rows that were fitted,
    /// and a second prediction, <c>constant</c>, is what they leave of the link without its offset. Moments and streamed rows keep only
    /// weighted means, so there the average is weighted.
    /// </summary>
    Terms,
}

/// <summary>What an interval about a prediction covers.</summary>
public enum PredictionInterval
{
    /// <summary>No interval.</summary>
    None,

    /// <summary>The expected response.</summary>
    Confidence,

    /// <summary>A new response of weight 1.</summary>
    Prediction,
}

/// <summary>Which point of a cross-validated path to use.</summary>
public enum LambdaRule
{
    /// <summary>The largest λ whose loss is within one standard error of the best.</summary>
    OneStandardError,

    /// <summary>The λ with the best loss.</summary>
    Minimum,
}

/// <summary>What to predict. Asking a model for something that it does not have is an error.</summary>
public sealed record PredictOptions
{
    /// <summary>The scale.</summary>
    public PredictionType Type { get; init; }

    /// <summary>The times at which to give survival.</summary>
    public IReadOnlyList<double>? Times { get; init; }

    /// <summary>Whether to give standard errors.</summary>
    public bool StandardErrors { get; init; }

    /// <summary>The interval to give. It is made on the link scale.</summary>
    public PredictionInterval Interval { get; init; }

    /// <summary>The interval's coverage.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>
    /// For a cross-validated model, which λ to use; by default the one-standard-error rule, as in glmnet, but for closed-form ridge the
    /// minimum.
    /// </summary>
    public LambdaRule? LambdaRule { get; init; }

    /// <summary>For a model with several values of λ, the one to use.</summary>
    public double? Lambda { get; init; }

    /// <summary>For a model of components, how many to use.</summary>
    public int? Components { get; init; }

    /// <summary>For a spline, which derivative to give: 0, 1 or 2.</summary>
    public int Derivative { get; init; }
}
