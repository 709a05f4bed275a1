namespace Lariat.Cli;

internal sealed class CoxCommand : ModelCommand
{
    private readonly Option<Ties?> _ties = TiesOption();
    private readonly LevelChoice _level = new();
    private readonly NewtonChoice _newton = new();

    public CoxCommand() : base("cox", "Fit a Cox proportional hazards model.",
        "samples/churn.csv \"Surv(months, churned) ~ plan + price + usage + strata(region)\"")
    {
        Offer([_ties, _level.Option, _newton.Tolerance, _newton.Iterations]);
    }

    public static Option<Ties?> TiesOption() =>
        Opt.Choice("--ties", "How a Cox model treats events at the same time; efron by default", ("efron", Ties.Efron), ("breslow", Ties.Breslow));

    protected override Outcome Fit(FitSession session)
    {
        double level = _level.Read(session);
        ModelData data = session.Bind(Family.Cox, ties: session.Get(_ties));
        var defaults = new CoxOptions();
        CoxOptions options = session.Configure(defaults with
        {
            Tolerance = session.Get(_newton.Tolerance) ?? defaults.Tolerance,
            MaxIterations = session.Get(_newton.Iterations) ?? defaults.MaxIterations,
            Measure = session.Measure,
        });
        (CoxFit fit, ValidationCurve? curve) = session.Timed(data, options, CoxFits.FitCox, CoxFits.CrossValidateCox);
        return new CoxOutput(Subject.Of(data), fit, curve, level).ToOutcome();
    }
}
