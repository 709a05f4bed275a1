namespace Lariat;

/// <summary>One row of a coefficient table. A column that depends on earlier ones has NaN throughout.</summary>
public readonly record struct CoefficientRow
{
    internal CoefficientRow(double estimate, double standardError, double degreesOfFreedom) =>
        (Estimate, StandardError, DegreesOfFreedom) = (estimate, standardError, degreesOfFreedom);

    /// <summary>The coefficient, in the data's units.</summary>
    public double Estimate { get; }

    /// <summary>Its standard error.</summary>
    public double StandardError { get; }

    /// <summary>Those of the t distribution that its statistic follows; infinite for the normal.</summary>
    public double DegreesOfFreedom { get; }

    /// <summary>The Wald statistic, estimate / standard error.</summary>
    public double Statistic => Estimate / StandardError;

    /// <summary>The two-sided p-value for a true coefficient of zero.</summary>
    public double PValue => Distributions.StudentTwoSided(Statistic, DegreesOfFreedom);

    /// <summary>The Wald confidence interval.</summary>
    /// <exception cref="ArgumentException">The level is not above 0 and below 1.</exception>
    public (double Lower, double Upper) Interval(double level = 0.95)
    {
        Check.That(level is > 0 and < 1, nameof(level), $"level is {level}, but must be above 0 and below 1.");
        double reach = StandardError * Distributions.StudentQuantile((1 - level) / 2, DegreesOfFreedom, upperTail: true);
        return (Estimate - reach, Estimate + reach);
    }
}
