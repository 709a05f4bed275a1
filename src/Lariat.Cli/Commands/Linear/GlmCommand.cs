namespace Lariat.Cli;

internal sealed class GlmCommand : LinearCommand
{
    private readonly FamilyChoice _family = new(estimatesTheta: true);
    private readonly NewtonChoice _newton = new();

    public GlmCommand() : base(
        "glm", "Fit a generalised linear model.", "samples/diabetes.csv \"I(progression > 200) ~ bmi + bp + ltg\" --family binomial",
        Takes.Usual | Takes.Stream)
    {
        Offer([.. _family.Options, _newton.Tolerance, _newton.Iterations]);
    }

    protected override Outcome Fit(FitSession session)
    {
        (Family family, Link? link, double? power, double? theta) = _family.Read(session);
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
        if (session.Get(Shared.Stream))
        {
            if (RowOptions.Concat(Shared.Resampling.Options).Except([Shared.Resampling.Seed]).FirstOrDefault(session.Call.Has) is { } option)
                throw new InputException($"{option.Name} needs the rows read into memory; leave out --stream.");
            StreamedData streamed = session.Stream(family, needsFolds: false)!;
            return new LinearOutput(streamed.Design, session.Timed(() => streamed.FitGlm(options))) { Level = Level(session) }.ToOutcome();
        }

        ModelData data = Bind(session, family);
        return Run(session, data, options, () => data.FitGlm(options));
    }
}
