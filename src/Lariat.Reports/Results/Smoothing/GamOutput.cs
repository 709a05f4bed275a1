namespace Lariat.Reports;

/// <summary>Shows an additive model.</summary>
internal sealed class GamOutput(Subject subject, AdditiveFit fit, ValidationCurve? curve, bool listsEffects)
{
    private const int MostCharts = 40;

    private IReadOnlyList<TermEffect> Effects => subject.Data?.PartialEffects(fit.Model) ?? [];

    public Outcome ToOutcome()
    {
        string[] dependent = [.. subject.Design.ColumnNames.Where((_, j) => double.IsNaN(fit.Table[j + 1].Estimate))];
        return new()
        {
            Json = WriteJson,
            Document = Describe,
            Charts = Charts,
            Model = () => new(fit.Model, subject.Design),
            Warnings = dependent.Length == 0 ? [] : [$"No slope is fitted for {string.Join(", ", dependent)}, which earlier columns already span."],
            Shortfall = fit.Separated
                ? "The data are separated: some rows can be fitted perfectly, so their links are infinite and the tests mean little. "
                    + "Merge rare levels, or use fewer degrees of freedom."
                : !fit.Converged
                ? $"The fit fell short of its tolerance or of a term's degrees of freedom in {fit.Iterations} cycles; "
                    + $"terms in closely related variables can cause that."
                : CurveOutput.Shortfall(curve),
        };
    }

    private string NameOf(AdditiveTermSummary summary) => summary.Term.Name ?? $"term {fit.Terms.TakeWhile(other => other.Term != summary.Term).Count() + 1}";

    private void WriteJson(JsonOutput json)
    {
        json.FamilyKeys(fit.Model.Family, fit.Model.Link);
        if (subject.Design.Classes.Count > 0) json.Texts("classes", subject.Design.Classes);
        json.Number("deviance", fit.Deviance);
        json.Number("nullDeviance", fit.NullDeviance);
        json.Number("dfResidual", fit.ResidualDegreesOfFreedom);
        json.Number("sigma", fit.Model.Sigma);
        json.Number("aic", fit.Aic);
        json.Number("bic", fit.Bic);
        json.Number("iterations", fit.Iterations);
        json.Objects("terms", fit.Terms, summary =>
        {
            json.Text("term", NameOf(summary));
            json.Number("df", summary.Whole.DegreesOfFreedom);
            json.Number("statistic", summary.Whole.Statistic);
            json.Number("p", summary.Whole.PValue);
            json.Number("nonlinearStatistic", summary.Curvature.Statistic);
            json.Number("nonlinearP", summary.Curvature.PValue);
        });
        json.Coefficients(subject.Design, fit.Table);
        if (listsEffects) json.Objects("effects", Effects, effect => WriteEffect(json, effect));
        json.Score(curve);
    }

    private Document Describe()
    {
        var document = new Document(
            $"Additive model, {fit.Model.Family.Word()}{FamilyOutput.Scale(subject.Design, fit.Model.Family, fit.Model.Link)}: {subject.Design.Formula}")
        {
            fit.Terms.Count == 0 ? null : new Grid("Approximate tests of each term, given the others",
                GridColumn.Texts("", fit.Terms.Select(NameOf)),
                GridColumn.Numbers("df", [.. fit.Terms.Select(summary => Math.Round(summary.Whole.DegreesOfFreedom, 2))], 3),
                CoefficientOutput.Statistics(fit.Model.TestName(), fit.Terms.Select(summary => summary.Whole.Statistic)),
                GridColumn.PValues("p", fit.Terms.Select(summary => summary.Whole.PValue)),
                new GridColumn("p of curvature",
                    [.. fit.Terms.Select(summary => double.IsNaN(summary.Curvature.PValue) ? "" : Format.PValue(summary.Curvature.PValue))], true)),
            CoefficientOutput.Grid(subject.Design, fit.Table, "Coefficients; for a smooth term, the slope of its linear part"),
            Grid.Facts(null,
            [
                ("Deviance", $"{Format.Number(fit.Deviance, 6)} on {Format.Number(fit.ResidualDegreesOfFreedom, 5)} degrees of freedom"),
                ("Null deviance", $"{Format.Number(fit.NullDeviance, 6)} on {fit.Rows - 1}"),
                fit.Model.IsLeastSquares() ? ("Residual standard error", Format.Number(fit.Model.Sigma))
                    : double.IsNaN(fit.Model.Sigma) ? ("Cycles", $"{fit.Iterations}") : ("Dispersion", Format.Number(fit.Model.Sigma * fit.Model.Sigma)),
                ("AIC", Format.Number(fit.Aic, 6)),
            ]),
            CurveOutput.Score(curve, fit.Model.Family),
        };
        foreach (TermEffect effect in listsEffects ? Effects : []) document.Add(EffectGrid(effect));
        return document;
    }

    private IEnumerable<Chart> Charts() =>
    [
        .. Effects.GroupBy(effect => effect.Term).Take(MostCharts).Select(term =>
            new Chart($"{term.Key}, within two standard errors", term.First().Variable, fit.Model.IsLeastSquares() ? "partial effect" : "partial effect on the link")
            {
                Series = [.. term.SelectMany(Draw).OrderBy(series => series is not Band)],
                Categories = term.First().Levels,
                Levels = [new("", 0)],
            }),
        .. SmootherOutput.Residuals(subject.Data, fit.Model),
    ];

    private static IEnumerable<Series> Draw(TermEffect effect)
    {
        double[] x = [.. effect.Points], y = [.. effect.Effects], errors = [.. effect.StandardErrors];
        return effect.IsCurve ? [SmootherOutput.Band(x, y, errors), new Line(x, y) { Label = effect.Slice }]
            : [new ErrorBars(x, y, Array.ConvertAll(errors, error => 2 * error))];
    }

    private static Grid EffectGrid(TermEffect effect)
    {
        int step = effect.Levels is null ? Math.Max(1, effect.Points.Count / 10) : 1;
        double[] Shown(IReadOnlyList<double> values) => [.. values.Where((_, k) => k % step == 0 || k == values.Count - 1)];
        return new($"Partial effect of {effect.Term}{(effect.Slice is null ? "" : $" at {effect.Slice}")}",
            effect.Levels is null ? GridColumn.Numbers(effect.Variable, Shown(effect.Points)) : GridColumn.Texts("", effect.Levels),
            GridColumn.Numbers("effect", Shown(effect.Effects), 3), GridColumn.Numbers("se", Shown(effect.StandardErrors), 3));
    }

    private static void WriteEffect(JsonOutput json, TermEffect effect)
    {
        json.Text("term", effect.Term);
        json.Text("variable", effect.Variable);
        if (effect.Slice is not null) json.Text("slice", effect.Slice);
        if (effect.Levels is null) json.Numbers("points", [.. effect.Points]);
        else json.Texts("levels", effect.Levels);
        json.Numbers("effect", [.. effect.Effects]);
        json.Numbers("se", [.. effect.StandardErrors]);
    }
}
