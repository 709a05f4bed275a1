namespace Lariat.Numerics;

/// <summary>
/// The normal, t, chi-squared and F distributions. Each tail is computed directly, so it keeps about twelve digits down to 1e-300.
/// Degrees of freedom may be fractional. An argument that is NaN or out of range gives NaN. Nothing is allocated.
/// </summary>
public static class Distributions
{
    /// <summary>P(Z ≤ z) for a standard normal Z, or P(Z &gt; z).</summary>
    public static double NormalCdf(double z, bool upperTail = false) => StudentCdf(z, double.PositiveInfinity, upperTail);

    /// <summary>The inverse of <see cref="NormalCdf"/>.</summary>
    public static double NormalQuantile(double probability, bool upperTail = false) => StudentQuantile(probability, double.PositiveInfinity, upperTail);

    /// <summary>P(T ≤ t) for Student's T, or P(T &gt; t). Infinite degrees of freedom give the normal; |t| beyond 1e154 counts as infinite.</summary>
    public static double StudentCdf(double t, double degreesOfFreedom, bool upperTail = false)
    {
        double beyond = StudentTwoSided(t, degreesOfFreedom) / 2;
        return t > 0 == upperTail ? beyond : 1 - beyond;
    }

    /// <summary>P(|T| &gt; |t|): the two-sided p-value of a t statistic, or with infinite degrees of freedom of a z statistic.</summary>
    public static double StudentTwoSided(double t, double degreesOfFreedom) => FCdf(t * t, 1, degreesOfFreedom, upperTail: true);

    /// <summary>The inverse of <see cref="StudentCdf"/>.</summary>
    public static double StudentQuantile(double probability, double degreesOfFreedom, bool upperTail = false)
    {
        double size = Math.Sqrt(FQuantile(2 * Math.Min(probability, 1 - probability), 1, degreesOfFreedom, upperTail: true));
        return size > 0 && probability > 0.5 == upperTail ? -size : size;
    }

    /// <summary>P(X ≤ x) for a chi-squared X, or P(X &gt; x).</summary>
    public static double ChiSquaredCdf(double x, double degreesOfFreedom, bool upperTail = false) =>
        FCdf(x / degreesOfFreedom, degreesOfFreedom, double.PositiveInfinity, upperTail);

    /// <summary>The inverse of <see cref="ChiSquaredCdf"/>.</summary>
    public static double ChiSquaredQuantile(double probability, double degreesOfFreedom, bool upperTail = false) =>
        degreesOfFreedom * FQuantile(probability, degreesOfFreedom, double.PositiveInfinity, upperTail);

    /// <summary>P(F ≤ f), or P(F &gt; f), given the degrees of freedom of the numerator and of the denominator, which may be infinite.</summary>
    public static double FCdf(double f, double numerator, double denominator, bool upperTail = false)
    {
        if (double.IsNaN(f) || !AreDegrees(numerator, denominator)) return double.NaN;
        if (f <= 0 || double.IsInfinity(f * numerator)) return f <= 0 == upperTail ? 1 : 0;
        return Tail.OfF(f, numerator, denominator).Probability(upperTail);
    }

    /// <summary>The inverse of <see cref="FCdf"/>.</summary>
    public static double FQuantile(double probability, double numerator, double denominator, bool upperTail = false)
    {
        if (probability is not (>= 0 and <= 1) || !AreDegrees(numerator, denominator)) return double.NaN;
        if (probability > 0.5) (probability, upperTail) = (1 - probability, !upperTail);
        if (probability == 0) return upperTail ? double.PositiveInfinity : 0;

        // The log of either tail is concave in log f, so Newton's method converges from anywhere; the reach only curbs its overshoot.
        double f = 1, target = Math.Log(probability), reach = 1;
        for (int iteration = 0; iteration < 200 && f > 0 && double.IsFinite(f * numerator); iteration++, reach = Math.Min(2 * reach, 32))
        {
            Tail tail = Tail.OfF(f, numerator, denominator);
            double logProbability = tail.LogProbability(upperTail);
            double step = (target - logProbability) * Math.Exp(logProbability - tail.LogDensity) * (upperTail ? -1 : 1);
            f *= Math.Exp(Math.Clamp(step, -reach, reach));
            if (Math.Abs(step) < 1e-11) break;
        }

        return f;
    }

    private static bool AreDegrees(double numerator, double denominator) => numerator is > 0 and < double.PositiveInfinity && denominator > 0;
}
