namespace Lariat;

/// <summary>The maximum-likelihood θ of a negative binomial, given the means.</summary>
internal static class NegativeBinomialTheta
{
    public const double Start = 10;

    /// <summary>Counts that vary no more than a Poisson's send θ to infinity; it stops here.</summary>
    public const double Largest = 1e9;

    private const int MostSteps = 100;
    private const double LongestStep = 2;

    /// <summary>Newton's method in log θ, from the likelihood's present θ.</summary>
    public static double Maximize(Likelihood likelihood, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> links, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> means = workspace.Doubles(y.Length);
        for (int i = 0; i < means.Length; i++) means[i] = likelihood.Mean(links[i]);
        double theta = likelihood.Traits.Theta!.Value, reach = LongestStep, last = 0;
        for (int count = 0; count < MostSteps; count++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            (double slope, double bend) = Derivatives(theta, y, weights, means);
            bend = slope + (theta * bend);
            if (slope * last < 0) reach /= 2;
            last = bend < 0 ? Math.Clamp(-slope / bend, -reach, reach) : Math.CopySign(reach, slope);
            theta = Math.Min(theta * Math.Exp(last), Largest);
            if (Math.Abs(last) < 1e-7 || theta == Largest) break;
        }

        return theta;
    }

    /// <summary>Those of the log-likelihood in θ, arranged so that nothing large cancels.</summary>
    private static (double Slope, double Bend) Derivatives(double theta, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> means)
    {
        (double digamma, double trigamma) = Gamma.Excesses(theta);
        double slope = 0, bend = 0;
        for (int i = 0; i < y.Length; i++)
        {
            if (weights[i] == 0) continue;
            (double ownDigamma, double ownTrigamma) = y[i] == 0 ? (digamma, trigamma) : Gamma.Excesses(theta + y[i]);
            double excess = (y[i] - means[i]) / (theta + means[i]);
            slope += weights[i] * (ownDigamma - digamma - Gamma.LogGap(excess));
            bend += weights[i] * (ownTrigamma - trigamma + (excess * excess / (theta + y[i])));
        }

        return (slope, bend);
    }
}
