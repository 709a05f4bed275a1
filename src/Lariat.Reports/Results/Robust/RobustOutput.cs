namespace Lariat.Reports;

/// <summary>Shows a robust fit. Rows are named by their lines in the file.</summary>
internal sealed class RobustOutput(Subject subject, RobustFit fit, ValidationCurve? curve)
{
    public static readonly (string Word, RobustMethod Value)[] Methods =
    [
        ("huber", RobustMethod.Huber), ("hampel", RobustMethod.Hampel), ("bisquare", RobustMethod.Bisquare), ("mm", RobustMethod.MM),
        ("lts", RobustMethod.LeastTrimmedSquares), ("lms", RobustMethod.LeastMedianOfSquares),
    ];

    private const int ShownRows = 10;

    private bool IsTrimmed => fit.KeptRows > 0;

    private string Title => fit.Method switch
    {
        RobustMethod.LeastTrimmedSquares => "Least trimmed squares",
        RobustMethod.LeastMedianOfSquares => "Least median of squares",
        RobustMethod.MM => "MM-estimate",
        _ => $"{fit.Method} M-estimate",
    };

    public Outcome ToOutcome() => new()
    {
        Json = WriteJson,
        Document = () => new($"{Title}: {subject.Design.Formula}")
        {
            fit.Model is IHasStandardErrors ? CoefficientOutput.Grid(subject.Design, fit.Table)
                : new("Coefficients", GridColumn.Texts("", CoefficientOutput.Names(subject.Design)),
                    GridColumn.Numbers("estimate", [.. fit.Table.Select(row => row.Estimate)])),
            Grid.Facts(null, [.. Facts()]),
            CurveOutput.Score(curve, Family.Gaussian),
            Outliers(),
        },
        Charts = Charts,
        Model = () => new(fit.Model, subject.Design),
        Warnings =
        [
            .. CoefficientOutput.WarnOfDependent(subject.Design, fit.DependentColumns),
            .. fit.Scale == 0 ? ["At least half the rows are fitted exactly, so the scale is zero and every other row is rejected."] : (string[])[],
        ],
        Shortfall = !fit.Converged
            ? IsTrimmed ? "The trimmed fit was still improving when its steps ran out."
                : $"The fit had not converged after {fit.Iterations:N0} iterations; see RobustOptions.MaxIterations."
            : CurveOutput.Shortfall(curve, "The fit to some fold's training rows did not converge."),
    };

    private void WriteJson(JsonOutput json)
    {
        json.Text("method", Array.Find(Methods, method => method.Value == fit.Method).Word);
        json.Coefficients(subject.Design, fit.Table);
        json.Dependent(subject.Design, fit.DependentColumns);
        json.Number("scale", fit.Scale);
        if (IsTrimmed)
        {
            json.Number("objective", fit.Objective);
            json.Number("kept", fit.KeptRows);
            json.Flag("exhaustive", fit.IsExhaustive);
        }
        else json.Number("iterations", fit.Iterations);

        json.Numbers("weights", fit.RowWeights);
        json.Numbers("rejectedLines", [.. fit.RejectedRows.Select(subject.LineOf)]);
        json.Score(curve);
    }

    private IEnumerable<(string, string)> Facts()
    {
        yield return ("Scale", Format.Number(fit.Scale));
        if (IsTrimmed)
        {
            string measure = fit.Method == RobustMethod.LeastTrimmedSquares ? "sum" : "largest";
            yield return ("Objective", $"{Format.Number(fit.Objective, 6)}, the {measure} of the {fit.KeptRows:N0} smallest squared residuals");
            yield return ("Search", fit.IsExhaustive ? "every subset" : "concentration steps from many starts");
            yield return ("Rows rejected", $"{fit.RejectedRows.Count:N0}{(fit.Scale > 0 ? ", beyond 2.5 scales" : "")}");
            yield break;
        }

        yield return ("Iterations", $"{fit.Iterations:N0}");
        yield return ("Rows of weight below 0.5", $"{fit.RowWeights.ToArray().Count(weight => weight < 0.5):N0}");
        if (fit.RejectedRows.Count > 0) yield return ("Rows of weight 0", $"{fit.RejectedRows.Count:N0}");
    }

    private Grid? Outliers()
    {
        int[] all = [.. Enumerable.Range(0, fit.Residuals.Length).Where(row => fit.RowWeights[row] < 0.5)];
        int[] rows = [.. all.OrderByDescending(row => Math.Abs(fit.Residuals[row])).Take(ShownRows)];
        string caption = IsTrimmed ? "Rejected rows" : "Rows of weight below 0.5";
        return rows.Length == 0 ? null : new(rows.Length < all.Length ? $"{caption}: the {rows.Length} furthest" : caption,
        [
            new GridColumn("line", [.. rows.Select(row => $"{subject.LineOf(row)}")], true),
            .. subject.Data is { } data ? [GridColumn.Numbers("response", [.. rows.Select(row => data.Y[row])])] : (GridColumn[])[],
            GridColumn.Numbers(subject.Data is { Weights.IsEmpty: false } ? "weighted residual" : "residual", [.. rows.Select(row => fit.Residuals[row])]),
            .. IsTrimmed ? [] : (GridColumn[])[GridColumn.Numbers("weight", [.. rows.Select(row => fit.RowWeights[row])], 2)],
        ])
        { IsSelection = rows.Length < all.Length };
    }

    private IEnumerable<Chart> Charts()
    {
        double[] residuals = fit.Residuals.ToArray();
        yield return new("Robust weights", "line of the file", "final weight")
        {
            Series = [new Points([.. Enumerable.Range(0, fit.Residuals.Length).Select(subject.LineOf)], fit.RowWeights.ToArray())],
        };
        if (subject.Data is { } data) yield return AgainstFitted(data, residuals);
        yield return ResidualCharts.NormalQuantiles(residuals, "residual");
    }

    private Chart AgainstFitted(ModelData data, double[] residuals)
    {
        Chart chart = ResidualCharts.AgainstFitted(ResidualCharts.Fitted(data, fit.Model), residuals);
        return fit.Scale == 0 ? chart : chart with { Levels = [.. chart.Levels, new("2.5 scales", 2.5 * fit.Scale), new("", -2.5 * fit.Scale)] };
    }
}
