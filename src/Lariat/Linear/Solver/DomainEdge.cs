namespace Lariat;

/// <summary>
/// The row whose link is nearest to an end of the link's domain, as 0 is for counts under the identity. A best fit that presses against
/// that end stops Newton's steps as a stationary point would, but it is none, and its standard errors mean nothing.
/// </summary>
/// <param name="Row">The row.</param>
/// <param name="Distance">From its link to the end; 0 if that is only rounding.</param>
internal readonly record struct DomainEdge(int Row, double Distance)
{
    private const double RoundingShare = 1e-12;
    private const double LeastStandardErrors = 1e-4;

    /// <summary>Among the rows of positive weight; null if the domain has no end.</summary>
    public static DomainEdge? Nearest(Likelihood likelihood, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> links)
    {
        double lower = likelihood.LinkOf(0), upper = likelihood.LinkOf(likelihood.Ceiling);
        if (likelihood.IsQuadratic || !(double.IsFinite(lower) || double.IsFinite(upper))) return null;

        double rounding = RoundingShare * likelihood.LinkUnit(NullModel.Mean(likelihood, y, weights));
        DomainEdge? nearest = null;
        for (int i = 0; i < links.Length; i++)
        {
            double toLower = Math.Abs(links[i] - lower), toUpper = Math.Abs(links[i] - upper), distance = Math.Min(toLower, toUpper);

            // A response inside the range keeps its mean off the end, however small both are.
            bool isDrawn = y[i] == (toLower < toUpper ? 0 : likelihood.Ceiling);
            if (isDrawn && distance <= rounding) distance = 0;
            if (weights[i] > 0 && !(distance >= nearest?.Distance)) nearest = new(i, distance);
        }

        return nearest;
    }

    /// <summary>Whether the row cannot be told from the end, given the standard error of its link.</summary>
    public bool IsReached(double standardError) => Distance == 0 || Distance < LeastStandardErrors * standardError;
}
