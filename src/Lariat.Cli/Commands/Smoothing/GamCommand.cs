namespace Lariat.Cli;

internal sealed class GamCommand : ModelCommand
{
    private readonly FamilyChoice _family = new();
    private readonly Option<bool> _effects = Opt.Flag("--effects", "List each term's partial effect with its standard error");
    private readonly Option<double?> _tolerance = Opt.Number("--tolerance", "The change in the link at which the cycles stop; 1e-8 by default");
    private readonly Option<int?> _iterations = Opt.Integer("--max-iterations", "The most cycles; 200 by default", 1);

    public GamCommand() : base("gam", "Fit an additive model, with terms s(x, df), s(x…, k, bs, by), te(x, z, k, bs, by) and lo(x…, span, degree).",
        "samples/diabetes.csv \"progression ~ s(bmi) + s(ltg, 4) + lo(age) + factor(sex)\"")
    {
        Offer([.. _family.Options, _effects, _tolerance, _iterations]);
    }

    protected override Outcome Fit(FitSession session)
    {
        (Family family, Link? link, double? power, double? theta) = _family.Read(session);
        ModelData data = session.Bind(family);
        var defaults = new AdditiveOptions();
        AdditiveOptions options = session.Configure(defaults with
        {
            Link = link,
            Power = power,
            Theta = theta,
            Tolerance = session.Get(_tolerance) ?? defaults.Tolerance,
            MaxIterations = session.Get(_iterations) ?? defaults.MaxIterations,
            Measure = session.Measure,
        });
        (AdditiveFit fit, ValidationCurve? curve) = session.Timed(data, options, SmoothingFits.FitAdditive, SmoothingFits.CrossValidateAdditive);
        Outcome outcome = new GamOutput(Subject.Of(data), fit, curve, session.Get(_effects)).ToOutcome();
        return session.WithHeldOut(outcome, data, training => training.FitAdditive(options).Model);
    }
}
