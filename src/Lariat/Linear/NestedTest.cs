namespace Lariat;

/// <summary>
/// A test of whether a larger model fits better than one nested in it: F where the dispersion is estimated, and otherwise the likelihood ratio.
/// </summary>
public readonly record struct NestedTest
{
    internal NestedTest(double degreesOfFreedom, double devianceDrop, double statistic, double pValue) =>
        (DegreesOfFreedom, DevianceDrop, Statistic, PValue) = (degreesOfFreedom, devianceDrop, statistic, pValue);

    /// <summary>The number of coefficients that the larger model adds.</summary>
    public double DegreesOfFreedom { get; }

    /// <summary>What they take off the deviance, or off the residual sum of squares.</summary>
    public double DevianceDrop { get; }

    /// <summary>F, or the drop in deviance, which is χ²; NaN if the models have the same size.</summary>
    public double Statistic { get; }

    /// <summary>The statistic's upper tail.</summary>
    public double PValue { get; }

    /// <summary>Tests the terms that one fit has beyond another's. Both must be fits to the same rows, weights and response.</summary>
    /// <exception cref="ArgumentException">The fits differ in their family, link, power, given θ or rows, or the first is the larger.</exception>
    public static NestedTest Between(LinearFit smaller, LinearFit larger)
    {
        ArgumentNullException.ThrowIfNull(smaller);
        ArgumentNullException.ThrowIfNull(larger);
        Check.That(smaller.Family == larger.Family && smaller.Model.Link == larger.Model.Link && smaller.Rows == larger.Rows, nameof(larger),
            $"A {smaller.Family} fit with the {smaller.Model.Link.Word()} link to {smaller.Rows} rows cannot be compared with "
            + $"a {larger.Family} fit with the {larger.Model.Link.Word()} link to {larger.Rows}.");
        Check.That(HaveOneVariance(smaller.Model.Likelihood, larger.Model.Likelihood), nameof(larger),
            $"The two fits must have the same power, and either be given the same theta or each estimate its own.");
        Check.That(smaller.Rank <= larger.Rank, nameof(smaller), $"The smaller fit has {smaller.Rank} coefficients, but the larger has {larger.Rank}.");
        return Between(smaller, larger, larger.TestSquares);
    }

    /// <summary>With the dispersion taken from a given sum of squares of the larger fit.</summary>
    internal static NestedTest Between(LinearFit smaller, LinearFit larger, double squares)
    {
        Likelihood likelihood = larger.Model.Likelihood;
        int added = larger.Rank - smaller.Rank;
        return Of(likelihood, added, Drop(likelihood, added, smaller.Deviance - larger.Deviance, smaller.Aic - larger.Aic),
            squares, larger.ResidualDegreesOfFreedom);
    }

    /// <summary>What added coefficients gain. Deviances at different estimates of θ are not on one scale, but likelihoods are.</summary>
    internal static double Drop(Likelihood likelihood, double added, double inDeviance, double inAic) =>
        likelihood.EstimatesTheta ? inAic + (2 * added) : inDeviance;

    /// <summary>The test of a change in either direction, with the variance estimated by a model that holds both.</summary>
    internal static NestedTest Of(Likelihood likelihood, double added, double drop, double fullDeviance, double fullDegreesOfFreedom)
    {
        // Rounding can leave a useless term a little below zero; models that are not nested can leave it far below.
        double gain = drop * Math.Sign(added);
        if (added == 0 || gain < -1e-10 * fullDeviance) return new(added, drop, double.NaN, double.NaN);
        (gain, double size) = (Math.Max(gain, 0), Math.Abs(added));
        if (!likelihood.EstimatesDispersion) return new(added, drop, gain, Distributions.ChiSquaredCdf(gain, size, upperTail: true));
        double f = fullDegreesOfFreedom > 0 ? gain / size / (fullDeviance / fullDegreesOfFreedom) : double.NaN;
        return new(added, drop, f, Distributions.FCdf(f, size, fullDegreesOfFreedom, upperTail: true));
    }

    private static bool HaveOneVariance(Likelihood one, Likelihood other) =>
        one.Traits.Power == other.Traits.Power && one.EstimatesTheta == other.EstimatesTheta && (one.EstimatesTheta || one.Traits.Theta == other.Traits.Theta);
}
