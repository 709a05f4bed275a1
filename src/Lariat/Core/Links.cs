namespace Lariat;

/// <summary>The inverse link and the deviance of each family, one row at a time.</summary>
internal static class Links
{
    public static bool HasClasses(this Family family) => family is Family.Binomial or Family.Multinomial;

    public static double Mean(this Family family, double link) => family switch
    {
        Family.Binomial => 1 / (1 + Math.Exp(-link)),
        Family.Poisson => Math.Exp(link),
        _ => link,
    };

    /// <summary>Twice the log-likelihood that one row loses against a perfect fit.</summary>
    public static double Deviance(this Family family, double y, double link) => family switch
    {
        Family.Binomial => 2 * (Math.Max(link, 0) - (y * link) + Math.Log(1 + Math.Exp(-Math.Abs(link))) + XLogX(y) + XLogX(1 - y)),
        Family.Poisson => 2 * (Math.Exp(link) - y - (y * link) + XLogX(y)),
        _ => (y - link) * (y - link),
    };

    /// <summary>Turns one row's links into class probabilities, in place.</summary>
    public static void Softmax(Span<double> links)
    {
        double largest = links[IndexOfLargest(links)], sum = 0;
        foreach (ref double link in links) sum += link = Math.Exp(link - largest);
        foreach (ref double link in links) link /= sum;
    }

    public static int IndexOfLargest(ReadOnlySpan<double> values)
    {
        int best = 0;
        for (int k = 1; k < values.Length; k++)
        {
            if (values[k] > values[best]) best = k;
        }

        return best;
    }

    public static double XLogX(double x) => x is > 0 and not 1 ? x * Math.Log(x) : 0;
}
