namespace Lariat.Reports;

/// <summary>Spells families and links, and what follows from them, in the same way for every model.</summary>
internal static class FamilyOutput
{
    /// <summary>As --family spells it.</summary>
    public static string Word(this Family family) => family switch
    {
        Family.InverseGaussian => "inverse-gaussian",
        Family.NegativeBinomial => "negative-binomial",
        Family.MultiGaussian => "mgaussian",
        _ => family.ToString().ToLowerInvariant(),
    };

    /// <summary>As --link spells it.</summary>
    public static string Word(this Link link) => link switch
    {
        Link.ComplementaryLogLog => "cloglog",
        Link.SquareRoot => "sqrt",
        Link.InverseSquare => "inverse-square",
        _ => link.ToString().ToLowerInvariant(),
    };

    public static bool IsLeastSquares(this RegressionModel model) => model is { Family: Family.Gaussian, Link: Link.Identity };

    /// <summary>The name of the statistic that compares nested models.</summary>
    public static string TestName(this IHasStandardErrors model) => double.IsInfinity(model.IntervalDegreesOfFreedom) ? "chi-squared" : "F";

    public static void FamilyKeys(this JsonOutput json, Family family, Link link)
    {
        json.Text("family", family.Word());
        json.Text("link", link.Word());
    }

    /// <summary>What the coefficients add up to, to follow "Coefficients"; nothing for a mean or for several classes.</summary>
    public static string Scale(Design design, Family family, Link link)
    {
        if (family == Family.Multinomial || (link == Link.Identity && design.Classes.Count == 0)) return "";
        string? label = design.Classes.Count > 0 ? design.Classes[1] : family is Family.Binomial or Family.QuasiBinomial ? "1" : null;
        string mean = label is not null ? $"the probability of {label}" : family == Family.Cox ? "the hazard" : "the mean";
        return ", for " + link switch
        {
            Link.Identity => mean,
            Link.Logit => $"the log-odds of {label}",
            Link.SquareRoot => $"the square root of {mean}",
            _ => $"the {link.Word()} of {mean}",
        };
    }
}
