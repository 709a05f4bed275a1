namespace Lariat.Cli;

internal sealed class GlmCommand : LinearCommand
{
    private readonly Option<Family?> _family = Opt.Family(Family.Gaussian, Family.Binomial, Family.Poisson);
    private readonly Option<double?> _tolerance = Opt.Number("--tolerance", "Stop when a step is shorter than this many standard errors; 1e-8 by default");
    private readonly Option<int?> _iterations = Opt.Integer("--max-iterations", "The most Newton steps; 100 by default", 1);

    public GlmCommand() : base("glm", "Fit logistic or Poisson regression.", "samples/diabetes.csv \"I(progression > 200) ~ bmi + bp + ltg\" --family binomial")
    {
        foreach (Option option in (Option[])[_family, _tolerance, _iterations]) With(option);
    }

    protected override Outcome Fit(FitSession session)
    {
        ModelData data = session.Bind(session.Get(_family) ?? Family.Gaussian);
        var defaults = new GlmOptions();
        GlmOptions options = session.Configure(defaults with
        {
            Tolerance = session.Get(_tolerance) ?? defaults.Tolerance,
            MaxIterations = session.Get(_iterations) ?? defaults.MaxIterations,
            Measure = session.Measure,
        });
        return Run(session, data, options, () => data.FitGlm(options));
    }
}
