namespace Lariat.Reports;

/// <summary>Shows a least-squares or GLM fit. A design is all that it needs; the rest adds to what is shown.</summary>
internal sealed class LinearOutput(Design design, LinearFit fit)
{
    public const string FoldShortfall = "The fit to some fold's training rows did not converge, most often because they are separated.";

    private const int MostBars = 60;

    // Beyond this a negative binomial is a Poisson for any counts that occur.
    private const double PoissonTheta = 1e8;

    /// <summary>Of the coefficients' intervals.</summary>
    public double Level { get; init; } = CoefficientOutput.UsualLevel;

    /// <summary>The rows that were fitted, for the residual plots.</summary>
    public ModelData? Data { get; init; }

    public ValidationCurve? Validation { get; init; }

    public IReadOnlyList<Extra> Extras { get; init; } = [];

    /// <summary>The name of a covariance other than the family's own.</summary>
    private string? Covariance => fit.Sandwich?.Word();

    private string Title => (fit.Family, fit.Model.Link) switch
    {
        (Family.Gaussian, Link.Identity) => "Least squares",
        (Family.Binomial, Link.Logit) => "Logistic regression",
        (Family.Poisson, Link.Log) => "Poisson regression",
        _ => $"Generalised linear model, {fit.Family.Word()} with the {fit.Model.Link.Word()} link",
    } + $": {design.Formula}";

    public string? Shortfall => fit.Separated ? Separation() : !fit.Converged ? Unconverged() : CurveOutput.Shortfall(Validation, FoldShortfall);

    private string Separation() => fit.SeparatingColumns.Count == 0 ? "The response is constant, which is complete separation: the intercept is infinite."
        : $"Separation by {design.Quoted(fit.SeparatingColumns)}: some rows are predicted perfectly, "
            + "so the estimates run off to infinity and their tests mean nothing. Drop or merge terms, or use a penalised fit (ElasticNet.FitPath).";

    private string Unconverged()
    {
        if (IsGaussian) return "The columns are so nearly dependent that the coefficients may have fewer than six correct digits; centre them, or use poly().";
        if (fit.Theta > PoissonTheta) return "Theta runs off to infinity, as the counts vary no more than a Poisson's; use Family.Poisson.";
        bool isBinomial = fit.Family is Family.Binomial or Family.QuasiBinomial;
        bool hasEdge = fit.Model.Link is Link.Identity or Link.SquareRoot || (fit.Model.Link == Link.Log && isBinomial);
        return $"The fit had not converged after {fit.Iterations} iterations."
            + (hasEdge ? " Under this link the best fit may put some means at the edge of their range; try the family's own link." : "");
    }

    private IEnumerable<string> Warnings()
    {
        foreach (string warning in CoefficientOutput.WarnOfDependent(design, fit.DependentColumns)) yield return warning;
        foreach (string warning in Extras.Select(extra => extra.Warning).OfType<string>()) yield return warning;
        if (Covariance is not null && fit.WaldTest(0, design.Columns) is { DegreesOfFreedom: > 0, Statistic: double.NaN })
        {
            yield return "The robust covariance is singular, as with few clusters or a coefficient for each one. "
                + "Some joint tests are undefined, and some standard errors may be far too small.";
        }

        if (!IsGaussian) yield break;
        if (fit.ResidualDegreesOfFreedom == 0) yield return "There are as many coefficients as rows, so the fit is exact and has no standard errors.";
        else if (fit.Deviance <= 1e-28 * fit.NullDeviance) yield return "The fit is perfect but for rounding, so its standard errors and tests mean little.";
    }

    private bool IsGaussian => fit.Model.IsLeastSquares();

    public Outcome ToOutcome() => new()
    {
        Json = WriteJson,
        Document = () => new(Title) { Blocks() },
        Charts = Charts,
        Model = () => new(fit.Model, design),
        Warnings = [.. Warnings()],
        Shortfall = Shortfall,
    };

    public void WriteJson(JsonOutput json)
    {
        json.FamilyKeys(fit.Family, fit.Model.Link);
        if (Covariance is not null) json.Text("covariance", Covariance);
        if (design.Classes.Count > 0) json.Texts("classes", design.Classes);
        json.Coefficients(design, fit.Table, Level);
        json.Dependent(design, fit.DependentColumns);
        (string, double)[] shared =
            [("deviance", fit.Deviance), ("nullDeviance", fit.NullDeviance), ("dfResidual", fit.ResidualDegreesOfFreedom), ("aic", fit.Aic), ("bic", fit.Bic),
                ("dispersion", fit.Dispersion)];
        (string, double)[] own = IsGaussian
            ? [("sigma", fit.Sigma), ("r2", fit.RSquared), ("adjustedR2", fit.AdjustedRSquared),
                ("loocv", fit.LeaveOneOut), ("gcv", fit.Gcv), ("f", fit.Overall.Statistic)]
            : [("iterations", fit.Iterations), (fit.Model.TestName() == "F" ? "f" : "chiSquared", fit.Overall.Statistic)];
        foreach ((string key, double value) in shared.Concat(own)) json.Number(key, value);
        json.Number("p", fit.Overall.PValue);
        if (fit.Theta is { } theta) json.Number("theta", theta);
        if (fit.Separated) json.Texts("separating", design.NamesOf(fit.SeparatingColumns));
        json.Score(Validation);
        foreach (Extra extra in Extras) extra.Json(json);
    }

    /// <summary>The document below its title; null entries are to be passed over.</summary>
    public IEnumerable<Block?> Blocks() =>
    [
        fit.Table.Count == 0 ? null : CoefficientOutput.Grid(design, fit.Table,
            $"Coefficients{FamilyOutput.Scale(design, fit.Family, fit.Model.Link)}{(Covariance is null ? "" : $", with {Covariance} standard errors")}", Level),
        Grid.Facts(null, [.. Facts()]),
        CurveOutput.Score(Validation, fit.Family),
        .. Extras.Select(extra => extra.Block()),
    ];

    public IEnumerable<Chart> Charts()
    {
        IEnumerable<Chart> residuals = Data is null ? [] : ResidualCharts.Of(Data.Diagnose(fit), IsGaussian);
        if (design.Columns is 0 or > MostBars) return residuals;
        return residuals.Append(new("Each coefficient over its standard error", "", fit.Model.TestName() == "F" ? "t" : "z")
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
        string p = Format.PClause(overall.PValue);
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
            bool isF = fit.Model.TestName() == "F";
            if (isF) yield return ("Dispersion", Format.Number(fit.Dispersion));
            if (fit.Theta is { } theta) yield return ("Theta", Format.Number(theta));
            if (!double.IsNaN(overall.Statistic))
            {
                yield return (isF ? "F" : Covariance is null ? "Likelihood ratio" : "Wald chi-squared",
                    $"{Format.Number(overall.Statistic)} on {overall.DegreesOfFreedom:N0} {(isF ? $"and {freedom}" : "degrees of freedom")}, {p}");
            }
        }

        if (IsGaussian || !double.IsNaN(fit.Aic)) yield return ("AIC, BIC", $"{Format.Number(fit.Aic, 6)}, {Format.Number(fit.Bic, 6)}");
    }
}
