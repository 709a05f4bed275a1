namespace Lariat;

/// <summary>Where a stepwise search starts, and which moves it makes.</summary>
public enum StepDirection
{
    /// <summary>From no terms, adding and removing.</summary>
    Both,

    /// <summary>From no terms, only adding.</summary>
    Forward,

    /// <summary>From every term, only removing.</summary>
    Backward,
}

/// <summary>What decides each move of a stepwise search.</summary>
public enum StepCriterion
{
    /// <summary>The move that lowers AIC most, until none does.</summary>
    Aic,

    /// <summary>The move that lowers BIC most, until none does.</summary>
    Bic,

    /// <summary>
    /// The term with the greatest p-value leaves if that is above <see cref="StepwiseOptions.Stay"/>; otherwise the one with the least
    /// enters if that is at most <see cref="StepwiseOptions.Enter"/>. The tests are F where the dispersion is estimated, and else likelihood ratios.
    /// </summary>
    PValue,
}

/// <summary>The terms that <see cref="Stepwise"/> moves, and its rules.</summary>
public sealed record StepwiseOptions : FitOptions, IFamilyOptions
{
    /// <summary>The family of the response; Gaussian by default.</summary>
    public Family Family { get; init; }

    /// <summary>The link; by default the family's own.</summary>
    public Link? Link { get; init; }

    /// <summary>The power of the mean in the variance, between 1 and 2, which the Tweedie family needs.</summary>
    public double? Power { get; init; }

    /// <summary>θ, which the negative binomial family estimates if it is left out.</summary>
    public double? Theta { get; init; }

    /// <summary>The direction.</summary>
    public StepDirection Direction { get; init; }

    /// <summary>The criterion.</summary>
    public StepCriterion Criterion { get; init; }

    /// <summary>The greatest p-value with which a term enters; by default 0.05, or <see cref="Stay"/> if that is less.</summary>
    public double? Enter { get; init; }

    /// <summary>The greatest p-value with which a term stays; by default 0.1, or <see cref="Enter"/> if that is more.</summary>
    public double? Stay { get; init; }

    /// <summary>The terms, which must cover the columns in order; by default each column is one.</summary>
    public IReadOnlyList<ColumnGroup>? Terms { get; init; }

    /// <summary>The terms, from 0, that every model holds, together with those that they need.</summary>
    public IReadOnlyList<int> Forced { get; init; } = [];

    /// <summary>Whether every model has an intercept.</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>The loss on held-out rows, for cross-validation.</summary>
    public Measure Measure { get; init; }

    internal double EnterLevel => Enter ?? Math.Min(0.05, Stay ?? 1);

    internal double StayLevel => Stay ?? Math.Max(0.1, Enter ?? 0);

    internal GlmOptions ForGlm => new()
    {
        Family = Family,
        Link = Link,
        Power = Power,
        Theta = Theta,
        Intercept = Intercept,
        Measure = Measure,
        Threads = Threads,
        Cancellation = Cancellation,
    };

    /// <summary>Checks the options, and returns the terms.</summary>
    internal ColumnGroup[] Validate(int columns)
    {
        ForGlm.Validate();
        ColumnGroup[] terms = ColumnGroup.Checked(Terms, columns);
        Check.That(Enum.IsDefined(Direction) && Enum.IsDefined(Criterion), "options", $"The direction or the criterion is not one of those defined.");
        Check.That(Criterion == StepCriterion.PValue || (Enter is null && Stay is null), "options",
            $"The levels to enter and to stay are for the p-value criterion.");
        foreach (double level in (ReadOnlySpan<double>)[EnterLevel, StayLevel])
            Check.That(level is > 0 and <= 1, "options", $"A level to enter or to stay is {level}, but must be above 0 and at most 1.");
        Check.That(Direction != StepDirection.Both || EnterLevel <= StayLevel, "options",
            $"The level to enter, {EnterLevel}, is above the level to stay, {StayLevel}, so a term could enter and leave for ever.");
        foreach (int term in Forced) Check.That(term >= 0 && term < terms.Length, "options", $"Term {term} is forced, but there are {terms.Length} terms.");
        return terms;
    }
}
