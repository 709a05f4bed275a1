namespace Lariat.Reports;

/// <summary>Shows several formulas side by side.</summary>
internal sealed class ComparisonOutput(ModelComparison comparison)
{
    public Outcome ToOutcome()
    {
        (IReadOnlyList<ComparedModel> models, ValidationCurve? curve) = (comparison.Models, comparison.Curve);
        Family family = ((RegressionModel)models[0].Model.Model).Family;
        int best = curve?.Best ?? (HaveAic(models) ? models.Index().MinBy(model => model.Item.Aic).Index : LowestQuasiAic(models));
        string[] unnested = Numbers(models, model => !model.IsNested), unfinished = Numbers(models, model => !model.Converged);
        return new()
        {
            Json = json => WriteJson(json, models, curve, family, best),
            Document = () => Describe(models, curve, family, best),
            Charts = () => Charts(models, curve, family),
            Model = () => models[best].Model,
            Warnings = unnested.Length == 0 ? [] :
                [$"The test of model {string.Join(", ", unnested)} is only a rough guide, "
                    + "as it and the model before are not nested; go by AIC or cross-validation."],
            Shortfall = unfinished.Length > 0 ? $"Model {string.Join(", ", unfinished)} did not converge, perhaps through separation; fit it alone to see why."
                : CurveOutput.Shortfall(curve, LinearOutput.FoldShortfall),
        };
    }

    private static bool HaveAic(IReadOnlyList<ComparedModel> models) => !double.IsNaN(models[0].Aic);

    /// <summary>Without a likelihood, the deviance is taken over the dispersion of the largest model.</summary>
    private static int LowestQuasiAic(IReadOnlyList<ComparedModel> models)
    {
        double sigma = ((IHasStandardErrors)models.MinBy(model => model.ResidualDegreesOfFreedom)!.Model.Model).Sigma;
        return models.Index().MinBy(model => (model.Item.Deviance / (sigma * sigma)) - (2 * model.Item.ResidualDegreesOfFreedom)).Index;
    }

    private static string[] Numbers(IReadOnlyList<ComparedModel> models, Func<ComparedModel, bool> chosen) =>
        [.. models.Index().Where(model => chosen(model.Item)).Select(model => $"{model.Index + 1}")];

    private static void WriteJson(JsonOutput json, IReadOnlyList<ComparedModel> models, ValidationCurve? curve, Family family, int best)
    {
        json.FamilyKeys(family, ((RegressionModel)models[0].Model.Model).Link);
        json.Objects("models", models, model =>
        {
            json.Text("formula", model.Model.Design.Formula.ToString());
            json.Number("dfResidual", model.ResidualDegreesOfFreedom);
            json.Number("deviance", model.Deviance);
            json.Number("aic", model.Aic);
            json.Number("bic", model.Bic);
            json.Test(model.Test);
        });
        json.Number("best", best + 1);
        json.Curve(curve, () => json.Number("withinOneSe", curve!.WithinOneStandardError + 1));
    }

    private static Document Describe(IReadOnlyList<ComparedModel> models, ValidationCurve? curve, Family family, int best)
    {
        NestedTest[] tests = [.. models.Select(model => model.Test).OfType<NestedTest>()];
        int simplest = curve?.WithinOneStandardError ?? best;
        GridColumn numbers = GridColumn.Counts("", Enumerable.Range(1, models.Count));
        return new($"Comparison of {models.Count} {family.Word()} models")
        {
            new Paragraph(curve is null ? $"Model {best + 1} has the lowest {(HaveAic(models) ? "AIC" : "quasi-AIC")}."
                : $"Model {best + 1} has the best cross-validated {curve.Measure.Describe(family)}"
                    + (simplest == best ? "." : $"; model {simplest + 1} is the first within one standard error of it.")),
            new Grid(null, numbers, GridColumn.Texts("formula", models.Select(model => model.Model.Design.Formula.ToString()))),
            new Grid("Each model against the one before", numbers,
                GridColumn.Numbers("residual df", [.. models.Select(model => model.ResidualDegreesOfFreedom)], 5),
                GridColumn.Numbers(family == Family.Gaussian ? "RSS" : "deviance", [.. models.Select(model => model.Deviance)], 6),
                GridColumn.Numbers("AIC", [.. models.Select(model => model.Aic)], 6),
                GridColumn.Numbers("BIC", [.. models.Select(model => model.Bic)], 6),
                GridColumn.Numbers("df", [.. tests.Select(test => test.DegreesOfFreedom)], 3).FromSecondRow(),
                CoefficientOutput.Statistics(((IHasStandardErrors)models[0].Model.Model).TestName(), tests.Select(test => test.Statistic)).FromSecondRow(),
                GridColumn.PValues("p", tests.Select(test => test.PValue)).FromSecondRow()),
            curve is null ? null : new Grid($"Cross-validation over {curve.Splits:N0} test sets", numbers,
                GridColumn.Numbers(curve.Measure.Describe(family), curve.Mean, 5), GridColumn.Numbers("se", curve.StandardError)),
        };
    }

    private static Chart[] Charts(IReadOnlyList<ComparedModel> models, ValidationCurve? curve, Family family)
    {
        double[] positions = [.. Enumerable.Range(1, models.Count).Select(number => (double)number)];
        Chart[] criteria = CriteriaChart.Of("model", positions, [.. models.Select(model => model.Aic)], [.. models.Select(model => model.Bic)]);
        return curve is null ? criteria : [CurveOutput.Chart(curve, family, "model", positions), .. criteria];
    }
}
