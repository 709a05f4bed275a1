using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Where a fit starts: at an intercept alone, inside the link's domain.</summary>
internal static class NullModel
{
    private const double Margin = 1e-12;

    /// <summary>The weighted mean response, moved to where the link is finite if it is not.</summary>
    public static double Mean(Likelihood likelihood, ReadOnlySpan<double> y, ReadOnlySpan<double> weights)
    {
        double total = Vectors.Sum(weights), mean = Vectors.Dot(y, weights) / total;
        bool isInside = likelihood.IsQuadratic || (double.IsFinite(likelihood.LinkOf(mean)) && mean < likelihood.Ceiling && mean != 0);
        return isInside ? mean : Math.Clamp(Math.Sqrt(Vectors.SquaresAbout(0, y, weights) / total) / 2, Margin, likelihood.Ceiling - Margin);
    }

    /// <summary>
    /// An intercept that gives a typical row that mean. Where the offsets would then put some row outside the link's domain, it is
    /// the row with the least or the greatest offset that gets the mean.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static double Level(Likelihood likelihood, double mean, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset)
    {
        double link = likelihood.LinkOf(mean);
        if (offset.IsEmpty) return link;
        (double least, double greatest) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int i = 0; i < offset.Length; i++)
        {
            if (weights[i] > 0) (least, greatest) = (double.MinNative(least, offset[i]), double.MaxNative(greatest, offset[i]));
        }

        double centre = Vectors.Dot(offset, weights) / Vectors.Sum(weights), any = y[weights.IndexOfAnyExcept(0.0)];
        foreach (double anchor in (ReadOnlySpan<double>)[centre, least, greatest])
        {
            if (double.IsFinite(likelihood.Deviance(any, link - anchor + least) + likelihood.Deviance(any, link - anchor + greatest))) return link - anchor;
        }

        return link - centre;
    }

    /// <summary>Why a fit could not start.</summary>
    public static string Unreachable(Likelihood likelihood) => likelihood.Link == Link.Log && !likelihood.IsBinary || likelihood.IsCanonical
        ? "The offset or the response is so large that the likelihood overflows; an exposure enters as its log."
        : $"No start was found at which the {likelihood.Link.Word()} link gives every row a mean that a {likelihood.Traits.Name} response can have; "
            + "add an intercept, look at the offset, or use another link.";
}
