namespace Lariat.Cli;

/// <summary>The options that name a family and its link.</summary>
internal sealed class FamilyChoice(bool isForPaths = false, bool estimatesTheta = false)
{
    private readonly Option<Family?> _family = Opt.Choice<Family>("--family", "The distribution of the response; gaussian by default",
        family => isForPaths || family is not (Family.Multinomial or Family.Cox or Family.MultiGaussian) ? family.Word() : null);

    private readonly Option<Link?> _link =
        Opt.Choice<Link>("--link", "The function of the mean that is linear; the family's own by default", FamilyOutput.Word);

    private readonly Option<double?> _power = Opt.Number("--power", "The power of the mean in a Tweedie variance, between 1 and 2");
    private readonly Option<double?> _theta = Opt.Number("--theta", $"The negative binomial's theta{(estimatesTheta ? "; estimated if left out" : "")}");

    public Option[] Options => [_family, _link, _power, _theta];

    public (Family Family, Link? Link, double? Power, double? Theta) Read(FitSession session)
    {
        (Family family, double? power, double? theta) = (session.Get(_family) ?? Family.Gaussian, session.Get(_power), session.Get(_theta));
        if (family == Family.Tweedie && power is null) throw new InputException("--family tweedie needs --power, between 1 and 2.");
        if (family == Family.NegativeBinomial && theta is null && !estimatesTheta)
            throw new InputException("--family negative-binomial needs --theta here; 'lariat glm' estimates one.");
        return (family, session.Get(_link), power, theta);
    }
}
