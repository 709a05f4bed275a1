namespace Lariat.Reports;

/// <summary>Shows an additive model.</summary>
internal sealed class GamOutput(Subject subject, AdditiveFit fit, ValidationCurve? curve, bool listsEffects)
{
    private const int MostCharts = 40;

    // More bands than this would hide one another.
    private const int MostBands = 6;

    private readonly int[] _sloped =
        [.. fit.Terms.Where(summary => summary.Term.HasSlopes).SelectMany(summary => Enumerable.Range(summary.Term.FirstColumn, summary.Term.Columns))];

    private IReadOnlyList<TermEffect> Effects => subject.Data?.PartialEffects(fit.Model) ?? [];

    private string[] CoefficientNames => [CoefficientOutput.Intercept, .. subject.Design.NamesOf(_sloped)];

    private CoefficientRow[] Coefficients => [fit.Table[0], .. _sloped.Select(column => fit.Table[column + 1])];

    private string EffectLabel => fit.Model.IsLeastSquares() ? "partial effect" : "partial effect on the link";

    public Outcome ToOutcome()
    {
        int[] dependent = Array.FindAll(_sloped, column => double.IsNaN(fit.Table[column + 1].Estimate));
        return new()
        {
            Json = WriteJson,
            Document = Describe,
            Charts = Charts,
            Model = () => new(fit.Model, subject.Design),
            Warnings = dependent.Length == 0 ? [] : [$"No slope is fitted for {subject.Design.List(dependent)}, which earlier columns already span."],
            Shortfall = fit.Separated
                ? "The data are separated: some rows can be fitted perfectly, so their links are infinite and the tests mean little. "
                    + "Merge rare levels, or use fewer degrees of freedom."
                : !fit.Converged
                ? $"The fit fell short of its tolerance or of a term's degrees of freedom in {fit.Iterations} cycles; "
                    + "terms in closely related variables can cause that."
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
            json.Test(summary.Whole);
            json.Number("nonlinearStatistic", summary.Curvature.Statistic);
            json.Number("nonlinearP", summary.Curvature.PValue);
            if (summary.StandardDeviation is { } deviation) json.Number("sd", deviation);
        });
        json.Coefficients(CoefficientNames, Coefficients);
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
            CoefficientOutput.Grid(CoefficientNames, Coefficients, "Coefficients; for a smooth term, the slope of its linear part"),
            Grid.Facts(null,
            [
                ("Deviance", $"{Format.Number(fit.Deviance, 6)} on {Format.Number(fit.ResidualDegreesOfFreedom, 5)} degrees of freedom"),
                ("Null deviance", $"{Format.Number(fit.NullDeviance, 6)} on {fit.Rows - 1:N0} degrees of freedom"),
                fit.Model.IsLeastSquares() ? ("Residual standard error", Format.Number(fit.Model.Sigma))
                    : double.IsNaN(fit.Model.Sigma) ? ("Cycles", $"{fit.Iterations}") : ("Dispersion", Format.Number(fit.Model.Sigma * fit.Model.Sigma)),
                .. fit.Terms.Where(summary => summary.StandardDeviation is not null).Select(summary =>
                    ($"Standard deviation of {NameOf(summary)}", Format.Number(summary.StandardDeviation!.Value))),
                ("AIC", Format.Number(fit.Aic, 6)),
            ]),
            CurveOutput.Score(curve, fit.Model.Family),
        };
        foreach (TermEffect effect in listsEffects ? Effects : []) document.Add(EffectGrid(effect));
        return document;
    }

    private IEnumerable<Chart> Charts()
    {
        ILookup<string, TermSurface> surfaces = (subject.Data?.PartialSurfaces(fit.Model) ?? []).ToLookup(surface => surface.Term);
        IEnumerable<Chart> ofTerms = Effects.GroupBy(effect => effect.Term)
            .SelectMany(term => surfaces[term.Key].Select(ContourChart).Append(EffectChart([.. term])));
        return [.. ofTerms.Take(MostCharts), .. ResidualCharts.OfResponse(subject.Data, fit.Model)];
    }

    private Chart EffectChart(TermEffect[] effects)
    {
        bool hasBands = effects.Length <= MostBands;
        return new(hasBands ? $"{effects[0].Term}, within two standard errors" : effects[0].Term, effects[0].Variable, EffectLabel)
        {
            Series = [.. effects.SelectMany(Draw).Where(series => hasBands || series is not Band).OrderBy(series => series is not Band)],
            Categories = effects[0].Levels,
            Levels = [new("", 0)],
        };
    }

    private Chart ContourChart(TermSurface surface)
    {
        double[,] heights = new double[surface.X.Count, surface.Y.Count];
        for (int i = 0; i < surface.X.Count; i++)
        {
            for (int j = 0; j < surface.Y.Count; j++) heights[i, j] = surface.Effects[i][j];
        }

        return new($"{surface.Term}{At(surface.Slice)}: contours of the {EffectLabel}", surface.XVariable, surface.YVariable)
        {
            Series = [new Contours([.. surface.X], [.. surface.Y], heights)],
        };
    }

    private static string At(string? slice) => slice is null ? "" : $" at {slice}";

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
        return new($"Partial effect of {effect.Term}{At(effect.Slice)}",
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
