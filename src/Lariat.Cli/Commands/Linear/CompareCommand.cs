namespace Lariat.Cli;

internal sealed class CompareCommand : ModelCommand
{
    private readonly FamilyChoice _family = new(estimatesTheta: true);

    public CompareCommand() : base("compare", "Compare formulas by nested tests, AIC and cross-validation.",
        "samples/diabetes.csv \"progression ~ bmi\" \"progression ~ bmi + ltg\" \"progression ~ poly(bmi, 3) + ltg\" --folds 10",
        Takes.Usual | Takes.SeveralFormulas)
    {
        Offer(_family.Options);
    }

    protected override Outcome Fit(FitSession session)
    {
        (Family family, Link? link, double? power, double? theta) = _family.Read(session);
        IReadOnlyList<ModelData> data = ModelComparison.Bind(session.Formulas, session.Table, session.DataOptions(family));
        Folds? folds = session.Folds(session.Use(data[0]));
        GlmOptions options = session.Configure(new GlmOptions { Link = link, Power = power, Theta = theta, Measure = session.Measure });
        session.Warnings.AddRange(data.SelectMany(bound => bound.Warnings));
        return new ComparisonOutput(session.Timed(() => ModelComparison.Of(data, folds, options))).ToOutcome();
    }
}
