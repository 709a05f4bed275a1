namespace Lariat.Reports;

/// <summary>Shows a Cox fit.</summary>
internal sealed class CoxOutput(Subject subject, CoxFit fit, ValidationCurve? curve, double level)
{
    private Design Design => subject.Design;

    private string TiesWord => fit.Ties.ToString().ToLowerInvariant();

    private string? Shortfall =>
        fit.InfiniteColumns.Count > 0
            ? $"The coefficient of {Design.Quoted(fit.InfiniteColumns)} runs off to infinity, as when a group has no events, "
            + "so its estimate and test mean nothing. Drop or merge terms, or use a penalised fit (ElasticNet.FitPath)."
        : !fit.Converged ? $"The fit had not converged after {fit.Iterations} iterations; look for far rows in the data."
        : CurveOutput.Shortfall(curve, "The fit to some fold's training rows did not converge, most often because a group there has no events.");

    public Outcome ToOutcome() => new()
    {
        Json = WriteJson,
        Document = Describe,
        Charts = () => SurvivalCharts.Of(subject, fit.Model, [.. fit.Table.Select(row => row.Interval(level).Upper - row.Estimate)]),
        Model = () => new(fit.Model, Design),
        Warnings = [.. CoefficientOutput.WarnOfDependent(Design, fit.DependentColumns)],
        Shortfall = Shortfall,
    };

    private void WriteJson(JsonOutput json)
    {
        json.Text("ties", TiesWord);
        json.Number("events", fit.Events);
        if (Design.Strata.Count > 0) json.Texts("strata", Design.Strata);
        json.Coefficients(Design, fit.Table, level, row =>
        {
            json.Number("hazardRatio", Math.Exp(row.Estimate));
            json.Number("hazardRatioLower", Math.Exp(row.Interval(level).Lower));
            json.Number("hazardRatioUpper", Math.Exp(row.Interval(level).Upper));
        });
        json.Dependent(Design, fit.DependentColumns);
        if (fit.InfiniteColumns.Count > 0) json.Texts("infinite", Design.NamesOf(fit.InfiniteColumns));
        (string, double)[] numbers =
        [
            ("logLikelihood", fit.LogLikelihood), ("nullLogLikelihood", fit.NullLogLikelihood), ("chiSquared", fit.Overall.Statistic),
            ("df", fit.Overall.DegreesOfFreedom), ("p", fit.Overall.PValue), ("aic", fit.Aic), ("concordance", fit.Concordance), ("iterations", fit.Iterations),
        ];
        foreach ((string key, double value) in numbers) json.Number(key, value);
        json.Score(curve);
    }

    private Document Describe() => new($"Cox regression: {Design.Formula}")
    {
        fit.Table.Count == 0 ? null : new Grid("Coefficients, for the log of the hazard",
        [
            .. CoefficientOutput.Grid(Design, fit.Table).Columns,
            GridColumn.Numbers("hazard ratio", [.. fit.Table.Select(row => Math.Exp(row.Estimate))]),
            GridColumn.Numbers($"lower {100 * level:G6}%", [.. fit.Table.Select(row => Math.Exp(row.Interval(level).Lower))]),
            GridColumn.Numbers("upper", [.. fit.Table.Select(row => Math.Exp(row.Interval(level).Upper))]),
        ]),
        Grid.Facts(null, [.. Facts()]),
        CurveOutput.Score(curve, Family.Cox),
    };

    private IEnumerable<(string, string)> Facts()
    {
        NestedTest overall = fit.Overall;
        yield return ("Events", $"{fit.Events:N0}{(Design.Strata.Count > 1 ? $" in {Design.Strata.Count:N0} strata" : "")}, ties by {fit.Ties}'s method");
        yield return ("Log partial likelihood", $"{Format.Number(fit.LogLikelihood, 6)}, after {fit.Iterations} iterations");
        if (!double.IsNaN(overall.Statistic))
        {
            yield return ("Likelihood ratio",
                $"{Format.Number(overall.Statistic)} on {overall.DegreesOfFreedom:N0} degrees of freedom, {Format.PClause(overall.PValue)}");
        }

        yield return ("Concordance", Format.Number(fit.Concordance, 3));
    }
}
