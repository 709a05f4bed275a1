namespace Lariat.Cli;

/// <summary>Shows a least-squares or GLM fit. A design is all that it needs; the rest adds to what is shown.</summary>
internal sealed class LinearOutput(Design design, LinearFit fit)
{
    public const string FoldShortfall = "The fit to some fold's training rows did not converge, most often because they are separated.";

    private const int MostBars = 60;

    /// <summary>The rows that were fitted, for the residual plots.</summary>
    public ModelData? Data { get; init; }

    public ValidationCurve? Validation { get; init; }

    /// <summary>Further keys and tables.</summary>
    public IReadOnlyList<(Action<JsonOutput> Json, Func<Block> Block)> Extras { get; init; } = [];

    public string Title => $"{(IsGaussian ? "Least squares" : fit.Family == Family.Binomial ? "Logistic regression" : "Poisson regression")}: {design.Formula}";

    public string? Shortfall =>
        fit.Separated ? fit.SeparatingColumns.Count == 0 ? "The response is constant, which is complete separation: the intercept is infinite."
            : $"Separation by {CoefficientOutput.Listed(design, fit.SeparatingColumns)}: some rows are predicted perfectly, "
                + $"so the estimates run off to infinity and their tests mean nothing. "
                + "Drop or merge terms, or use a penalised fit (lariat path)."
        : !fit.Converged ? IsGaussian
        ? "The columns are so nearly dependent that the coefficients may have fewer than six correct digits; centre them, or use poly()."
            : $"The fit had not converged after {fit.Iterations} iterations."
        : CurveOutput.Shortfall(Validation, FoldShortfall);

    public IEnumerable<string> Warnings()
    {
        foreach (string warning in CoefficientOutput.WarnOfDependent(design, fit.DependentColumns)) yield return warning;
        if (!IsGaussian) yield break;
        if (fit.ResidualDegreesOfFreedom == 0) yield return "There are as many coefficients as rows, so the fit is exact and has no standard errors.";
        else if (fit.Deviance <= 1e-28 * fit.NullDeviance) yield return "The fit is perfect but for rounding, so its standard errors and tests mean little.";
    }

    private bool IsGaussian => fit.Family == Family.Gaussian;

    public Outcome ToOutcome() => new()
    {
        Json = WriteJson,
        Document = () =>
        {
            var document = new Document(Title);
            foreach (Block? block in Blocks()) document.Add(block);
            return document;
        },
        Charts = Charts,
        Model = () => new(fit.Model, design),
        Warnings = [.. Warnings()],
        Shortfall = Shortfall,
    };

    public void WriteJson(JsonOutput json)
    {
        json.Text("family", fit.Family.Word());
        if (design.Classes.Count > 0) json.Texts("classes", design.Classes);
        json.Coefficients(design, fit.Table);
        json.Texts("dependent", fit.DependentColumns.Select(column => design.ColumnNames[column]));
        (string, double)[] shared =
            [("deviance", fit.Deviance), ("nullDeviance", fit.NullDeviance), ("dfResidual", fit.ResidualDegreesOfFreedom), ("aic", fit.Aic), ("bic", fit.Bic)];
        (string, double)[] own = IsGaussian
            ? [("sigma", fit.Sigma), ("r2", fit.RSquared), ("adjustedR2", fit.AdjustedRSquared),
                ("loocv", fit.LeaveOneOut), ("gcv", fit.Gcv), ("f", fit.Overall.Statistic)]
            : [("iterations", fit.Iterations), ("chiSquared", fit.Overall.Statistic)];
        foreach ((string key, double value) in shared.Concat(own)) json.Number(key, value);
        json.Number("p", fit.Overall.PValue);
        if (fit.Separated) json.Texts("separating", fit.SeparatingColumns.Select(column => design.ColumnNames[column]));
        json.Score(Validation);
        foreach ((Action<JsonOutput> write, _) in Extras) write(json);
    }

    /// <summary>The document below its title; null entries are to be passed over.</summary>
    public IEnumerable<Block?> Blocks() =>
    [
        fit.Table.Count == 0 ? null : CoefficientOutput.Grid(design, fit.Table, "Coefficients" + fit.Family switch
        {
            Family.Binomial => $", for the log-odds of {design.Classes[1]}",
            Family.Poisson => ", for the log of the mean",
            _ => "",
        }),
        Grid.Facts(null, [.. Facts()]),
        CurveOutput.Score(Validation, fit.Family),
        .. Extras.Select(extra => extra.Block()),
    ];

    public IEnumerable<Chart> Charts()
    {
        IEnumerable<Chart> residuals = Data is null ? [] : ResidualCharts.Of(Data.Diagnose(fit), fit.Family);
        if (design.Columns is 0 or > MostBars) return residuals;
        return residuals.Append(new("Each coefficient over its standard error", "", IsGaussian ? "t" : "z")
        {
            Categories = design.ColumnNames,
            Series = [new Bars([.. Enumerable.Range(0, design.Columns).Select(column => (double)column)],
                [.. fit.Table.TakeLast(design.Columns).Select(row => row.Statistic)])],
        });
    }

    private IEnumerable<(string, string)> Facts()
    {
        NestedTest overall = fit.Overall;
        string freedom = $"{fit.ResidualDegreesOfFreedom:N0} degrees of freedom";
        string p = Format.PValue(overall.PValue) is var text && text[0] == '<' ? $"p < {text[1..]}" : $"p = {text}";
        if (IsGaussian)
        {
            yield return ("Residual standard error", $"{Format.Number(fit.Sigma)} on {freedom}");
            yield return ("R-squared", $"{Format.Number(fit.RSquared)} (adjusted {Format.Number(fit.AdjustedRSquared)})");
            if (!double.IsNaN(overall.Statistic)) yield return ("F", $"{Format.Number(overall.Statistic)} on {overall.DegreesOfFreedom:N0} and {freedom}, {p}");
            string leftOut = double.IsNaN(fit.LeaveOneOut) ? "" : $"{Format.Number(fit.LeaveOneOut)} by leave-one-out, ";
            yield return ("Prediction error (MSE)", $"{leftOut}{Format.Number(fit.Gcv)} by GCV");
        }
        else
        {
            yield return ("Deviance", $"{Format.Number(fit.Deviance, 6)} on {freedom}, after {fit.Iterations} iterations");
            yield return ("Null deviance",
                $"{Format.Number(fit.NullDeviance, 6)} on {fit.ResidualDegreesOfFreedom + overall.DegreesOfFreedom:N0} degrees of freedom");
            if (!double.IsNaN(overall.Statistic))
                yield return ("Likelihood ratio", $"{Format.Number(overall.Statistic)} on {overall.DegreesOfFreedom:N0} degrees of freedom, {p}");
        }

        yield return ("AIC, BIC", $"{Format.Number(fit.Aic, 6)}, {Format.Number(fit.Bic, 6)}");
    }
}
