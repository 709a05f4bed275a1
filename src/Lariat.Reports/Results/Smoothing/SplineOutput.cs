namespace Lariat.Reports;

/// <summary>Shows a smoothing spline, and with its options how its λ came about.</summary>
internal sealed class SplineOutput(Subject subject, SplineModel model, SplineOptions? options, ValidationCurve? curve)
{
    private readonly SplineSummary _summary = model.Summary;

    private string Choice => options is null ? "" : options.Lambda is not null ? " (as given)" : options.DegreesOfFreedom is not null ? " (for the df given)"
        : options.Criterion == SplineCriterion.Gcv ? " (chosen by GCV)" : " (chosen by leave-one-out)";

    public Outcome ToOutcome() => new()
    {
        Json = WriteJson,
        Document = Describe,
        Charts = () => SmootherOutput.Charts(subject.Data, model, 0),
        Model = () => new(model, subject.Design),
        Shortfall = _summary.Converged ? CurveOutput.Shortfall(curve, "No lambda gave the degrees of freedom asked for in some fold.")
            : $"No lambda gave the degrees of freedom asked for; the fit has {Format.Number(_summary.DegreesOfFreedom, 7)}.",
    };

    private void WriteJson(JsonOutput json)
    {
        json.Number("lambda", _summary.Lambda);
        json.Number("df", _summary.DegreesOfFreedom);
        json.Number("dfResidual", _summary.ResidualDegreesOfFreedom);
        json.Number("sigma", _summary.Sigma);
        json.Number("gcv", _summary.Gcv);
        json.Number("loocv", _summary.LeaveOneOut);
        json.Number("knots", model.Knots.Length);
        json.Score(curve);
    }

    private Document Describe() => new($"Smoothing spline: {subject.Design.Formula}")
    {
        Grid.Facts(null,
            ("Degrees of freedom", Format.Number(_summary.DegreesOfFreedom)),
            ("Lambda", Format.Number(_summary.Lambda) + Choice),
            ("Knots", $"{model.Knots.Length:N0}"),
            ("Residual standard error", $"{Format.Number(_summary.Sigma)} on {Format.Number(_summary.ResidualDegreesOfFreedom)} degrees of freedom"),
            ("GCV", Format.Number(_summary.Gcv)),
            ("Leave-one-out error", Format.Number(_summary.LeaveOneOut))),
        CurveOutput.Score(curve, Family.Gaussian),
        SmootherOutput.Values(subject.Data, model),
    };
}
