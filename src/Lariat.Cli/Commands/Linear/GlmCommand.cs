namespace Lariat.Cli;

internal sealed class GlmCommand : LinearCommand
{
    private readonly FamilyChoice _family = new(estimatesTheta: true);
    private readonly NewtonChoice _newton = new();

    public GlmCommand() : base("glm", "Fit a generalised linear model.", "samples/diabetes.csv \"I(progression > 200) ~ bmi + bp + ltg\" --family binomial")
    {
        foreach (Option option in (Option[])[.. _family.Options, _newton.Tolerance, _newton.Iterations]) With(option);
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
            Tolerance = session.Get(_newton.Tolerance) ?? defaults.Tolerance,
            MaxIterations = session.Get(_newton.Iterations) ?? defaults.MaxIterations,
            Measure = session.Measure,
        });
        return Run(session, data, options, () => data.FitGlm(options));
    }
}
