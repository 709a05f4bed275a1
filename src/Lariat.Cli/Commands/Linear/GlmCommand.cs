namespace Lariat.Cli;

internal sealed class GlmCommand : LinearCommand
{
    private readonly FamilyChoice _family = new(estimatesTheta: true);
    private readonly Option<double?> _tolerance = Opt.Number("--tolerance", "Stop when a step is shorter than this many standard errors; 1e-8 by default");
    private readonly Option<int?> _iterations = Opt.Integer("--max-iterations", "The most Newton steps; 100 by default", 1);

    public GlmCommand() : base("glm", "Fit a generalised linear model.", "samples/diabetes.csv \"I(progression > 200) ~ bmi + bp + ltg\" --family binomial")
    {
        foreach (Option option in (Option[])[.. _family.Options, _tolerance, _iterations]) With(option);
    }

    protected override Outcome Fit(FitSession session)
    {
        (Family family, Link? link, double? power, double? theta) = _family.Read(session);
        ModelData data = Bind(session, family);
        var defaults = new GlmOptions();
        GlmOptions options = session.Configure(defaults with
        {
            Link = link,
            Power = power,
            Theta = theta,
            Tolerance = session.Get(_tolerance) ?? defaults.Tolerance,
            MaxIterations = session.Get(_iterations) ?? defaults.MaxIterations,
            Measure = session.Measure,
        });
        return Run(session, data, options, () => data.FitGlm(options));
    }
}
