namespace Lariat.Tests;

/// <summary>A family and a link from their definitions alone, one row at a time.</summary>
public sealed record Textbook(Family Family, Link Link)
{
    public static IEnumerable<Textbook> All =>
        from family in Enum.GetValues<Family>().Except([Family.Multinomial, Family.Cox, Family.MultiGaussian])
        from link in (Link[])(family is Family.Binomial or Family.QuasiBinomial
            ? [Link.Logit, Link.Probit, Link.ComplementaryLogLog, Link.Log, Link.Identity, Link.SquareRoot]
            : [Link.Log, Link.Identity, Link.SquareRoot, Link.Inverse, Link.InverseSquare])
        select new Textbook(family, link);

    public double? Power => Family == Family.Tweedie ? 1.4 : null;

    public double? Theta => Family == Family.NegativeBinomial ? 2.5 : null;

    public bool IsProportion => Family is Family.Binomial or Family.QuasiBinomial;

    public GlmOptions ForGlm => new() { Family = Family, Link = Link, Power = Power, Theta = Theta };

    public static Textbook Of(Family family, Link? link) =>
        new(family, link ?? family switch { Family.Binomial => Link.Logit, Family.Poisson => Link.Log, _ => Link.Identity });

    public (double Mean, double Slope) Invert(double link) => Link switch
    {
        Link.Identity => (link, 1),
        Link.Log => (Math.Exp(link), Math.Exp(link)),
        Link.Logit => (1 / (1 + Math.Exp(-link)), 1 / (2 + (2 * Math.Cosh(link)))),
        Link.Probit => (Distributions.NormalCdf(link), Math.Exp(-link * link / 2) / Math.Sqrt(Math.Tau)),
        Link.ComplementaryLogLog => (1 - Math.Exp(-Math.Exp(link)), Math.Exp(link - Math.Exp(link))),
        Link.Inverse => (1 / link, -1 / (link * link)),
        Link.SquareRoot => (link * link, 2 * link),
        _ => (Math.Pow(link, -0.5), -0.5 * Math.Pow(link, -1.5)),
    };

    public double Variance(double mean) => Family switch
    {
        Family.Gaussian => 1,
        Family.Poisson or Family.QuasiPoisson => mean,
        Family.Gamma => mean * mean,
        Family.InverseGaussian => mean * mean * mean,
        Family.Tweedie => Math.Pow(mean, Power!.Value),
        Family.NegativeBinomial => mean + (mean * mean / Theta!.Value),
        _ => mean * (1 - mean),
    };

    /// <summary>The derivative of a row's log-likelihood in its link.</summary>
    public double Score(double y, double link)
    {
        (double mean, double slope) = Invert(link);
        return y == mean ? 0 : (y - mean) * (Link == Link.Logit || (Family, Link) == (Family.Poisson, Link.Log) ? 1 : slope / Variance(mean));
    }

    /// <summary>A response whose mean follows a signal mildly, so that the best fit is well inside every link's domain.</summary>
    public double[] Draw(Random random, double[] signal) => Array.ConvertAll(signal, value =>
    {
        double mean = IsProportion ? 0.45 + (0.2 * Math.Tanh(value / 2)) : 8 * Math.Exp(0.3 * Math.Tanh(value / 2));
        return IsProportion ? Enumerable.Range(0, 10).Count(_ => random.NextDouble() < mean) / 10.0
            : Family is Family.Poisson or Family.QuasiPoisson or Family.NegativeBinomial ? Math.Round(mean * Math.Exp(0.3 * random.Normal()))
            : Family == Family.Tweedie && random.Next(12) == 0 ? 0 : mean * Math.Exp(0.3 * random.Normal());
    });
}
