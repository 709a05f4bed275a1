namespace Lariat.Cli;

internal sealed class SplineCommand : ModelCommand
{
    private const int UsualKnots = 0;

    private readonly Option<double?> _df = Opt.Number("--df", "The degrees of freedom: the trace of the smoother, 2 for a line");
    private readonly Option<double?> _lambda = Opt.Number("--lambda", "The weight of the roughness penalty, with x in its own units");
    private readonly Option<SplineCriterion?> _select =
        Opt.Choice("--select", "What chooses lambda; gcv by default", ("gcv", SplineCriterion.Gcv), ("loocv", SplineCriterion.LeaveOneOut));
    private readonly Option<int?> _knots =
        Opt.Parsed<int?>("--knots", "auto|all|n", "How many knots; auto, the default, is smooth.spline's rule", "auto, all or a whole number of at least 2",
        text => text == "auto" ? UsualKnots : text == "all" ? SplineOptions.AllKnots : int.TryParse(text, out int count) && count >= 2 ? count : null);

    public SplineCommand() : base("spline", "Fit a cubic smoothing spline.", "samples/diabetes.csv \"progression ~ bmi\" --df 5")
    {
        Offer(_df, _lambda, _select, _knots);
    }

    protected override Outcome Fit(FitSession session)
    {
        session.Call.AllowOne("both set the smoothness", _df, _lambda, _select);
        ModelData data = session.Bind();
        SplineOptions options = session.Configure(new SplineOptions
        {
            DegreesOfFreedom = session.Get(_df),
            Measure = session.Measure,
            Lambda = session.Get(_lambda),
            Criterion = session.Get(_select) ?? SplineCriterion.Gcv,
            Knots = session.Get(_knots) is UsualKnots ? null : session.Get(_knots),
        });
        (SplineModel model, ValidationCurve? curve) = session.Timed(data, options, SmoothingFits.FitSpline, SmoothingFits.CrossValidateSpline);
        return new SplineOutput(Subject.Of(data), model, options, curve).ToOutcome();
    }
}
