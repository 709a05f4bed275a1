namespace Lariat.Reports;

/// <summary>Shows any model, by what it holds itself.</summary>
internal static class ModelOutput
{
    public static Outcome Of(Subject subject, Model model, ValidationCurve? curve) => model switch
    {
        ElasticNetPath path => new PathOutput(subject, path, null).ToOutcome(),
        CrossValidatedPath validated => new PathOutput(subject, validated.Path, validated).ToOutcome(),
        RidgePath ridge => new RidgeOutput(subject, ridge).ToOutcome(),
        ComponentPath components => new ComponentOutput(subject, components).ToOutcome(),
        PrincipalComponents pca => new PcaOutput(subject, pca).ToOutcome(),
        QuantileSet quantiles => new QuantileOutput(subject, quantiles).ToOutcome(wantsErrors: false),
        QuantileModel one => Of(subject, new QuantileSet([one], 1, one.Lambda > 0, [], one.Converged), curve),
        SplineModel spline => new SplineOutput(subject, spline, null, curve).ToOutcome(),
        LocalModel local => new LocalOutput(subject, local, null, curve).ToOutcome(),
        _ => OfCoefficients(subject, model, curve),
    };

    /// <summary>A model that keeps nothing of its fit.</summary>
    private static Outcome OfCoefficients(Subject subject, Model model, ValidationCurve? curve)
    {
        IReadOnlyList<Coefficient> all = model is AdditiveModel ? [] : new FormulaModel(model, subject.Design).Coefficients();
        Family family = (model as RegressionModel)?.Family ?? (model is MultinomialModel ? Family.Multinomial : Family.MultiGaussian);
        string[] names = [.. all.Select(one => one.Output is null ? one.Name : $"{one.Output}: {one.Name}")];
        double[] estimates = [.. all.Select(one => one.Estimate ?? double.NaN)];
        return new()
        {
            Json = json =>
            {
                json.Text("family", family.Word());
                json.Objects("coefficients", names.Zip(estimates), entry =>
                {
                    json.Text("term", entry.First);
                    json.Number("estimate", entry.Second);
                });
                json.Score(curve);
            },
            Document = () => new($"{(model is AdditiveModel ? "Additive" : "Linear")} model, {family.Word()}: {subject.Design.Formula}")
            {
                all.Count == 0 ? new Paragraph($"Terms: {Naming.List(subject.Design.Terms.Select(term => term.Label))}.")
                    : new Grid("Coefficients", GridColumn.Texts("", names), GridColumn.Numbers("estimate", estimates)),
                CurveOutput.Score(curve, family),
            },
            Charts = () => model switch
            {
                CoxModel cox => SurvivalCharts.Of(subject, cox),
                RegressionModel single => ResidualCharts.OfResponse(subject.Data, single),
                _ => [],
            },
        };
    }
}
