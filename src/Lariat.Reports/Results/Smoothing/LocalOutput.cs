namespace Lariat.Reports;

/// <summary>Shows a local regression. Its options add what the model does not keep.</summary>
internal sealed class LocalOutput(Subject subject, LocalModel model, LocalOptions? options, ValidationCurve? curve)
{
    public static string Word(LocalKernel kernel) => kernel.ToString().ToLowerInvariant();

    public Outcome ToOutcome() => new()
    {
        Json = WriteJson,
        Document = Describe,
        Charts = () => [.. CoefficientCharts(subject.Data, model), .. SmootherOutput.Charts(subject.Data, model, model.VaryingColumns), .. SpanCharts(model)],
        Model = () => new(model, subject.Design),
        Warnings = model.Summary.InterpolationError > 0.1 * model.Summary.Sigma
            ? [$"The interpolated surface is off by as much as {Format.Number(model.Summary.InterpolationError, 2)}, "
                + $"against a residual standard error of {Format.Number(model.Summary.Sigma, 2)}; LocalSurface.Direct is exact."]
            : [],
        Shortfall = CurveOutput.Shortfall(curve),
    };

    private void WriteJson(JsonOutput json)
    {
        WriteChoice(model.Summary);
        json.Number("degree", model.Shape.Degree);
        json.Text("kernel", Word(model.Shape.Kernel));
        json.Number("equivalentParameters", model.Summary.EquivalentParameters);
        json.Number("dfResidual", model.Summary.ResidualDegreesOfFreedom);
        json.Number("sigma", model.Summary.Sigma);
        json.Text("surface", model.Surface == LocalSurface.Direct ? "direct" : "interpolate");
        json.Number("interpolationError", model.Summary.InterpolationError);
        if (model.Candidates.Length > 1) json.Objects("candidates", model.Candidates.ToArray(), WriteChoice);
        json.Score(curve);

        void WriteChoice(LocalSummary summary)
        {
            json.Number("span", summary.Span);
            json.Number("df", summary.DegreesOfFreedom);
            json.Number("loocv", summary.LeaveOneOut);
        }
    }

    private Document Describe()
    {
        LocalSummary summary = model.Summary;
        LocalSummary[] tried = model.Candidates.ToArray();
        return new($"{(options?.RobustIterations > 0 ? "Robust local" : "Local")} regression of degree {model.Shape.Degree}, "
            + $"{Word(model.Shape.Kernel)} kernel: {subject.Design.Formula}")
        {
            Grid.Facts(null,
                model.Shape.Neighbours == 0 ? ("Bandwidth", $"{options?.Bandwidth ?? model.Shape.Reach}")
                    : options?.Neighbours is not null || double.IsNaN(summary.Span) ? ("Neighbours", $"{model.Shape.Neighbours:N0}")
                    : ("Span", $"{summary.Span}{(tried.Length > 1 ? " (chosen by leave-one-out)" : "")}"),
                ("Degrees of freedom", Format.Number(summary.DegreesOfFreedom)),
                ("Residual standard error", $"{Format.Number(summary.Sigma)} on {Format.Number(summary.ResidualDegreesOfFreedom)} degrees of freedom"),
                ("Leave-one-out error", Format.Number(summary.LeaveOneOut)),
                ("Surface", model.Surface == LocalSurface.Direct ? "direct"
                    : $"interpolated, within {Format.Number(summary.InterpolationError, 2)} of the direct fit at the rows checked")),
            CurveOutput.Score(curve, Family.Gaussian),
            tried.Length == 1 ? null : new Grid("Spans tried", GridColumn.Numbers("span", [.. tried.Select(one => one.Span)], 3),
                GridColumn.Numbers("df", [.. tried.Select(one => one.DegreesOfFreedom)]),
                GridColumn.Numbers("leave-one-out error", [.. tried.Select(one => one.LeaveOneOut)], 5)),
            model.VaryingColumns > 0 && subject.Data is { } data ? CoefficientGrid(data, model) : SmootherOutput.Values(subject.Data, model),
        };
    }

    /// <summary>Every coefficient along the first variable after the bar, with any others at their medians.</summary>
    private static (double[] Positions, double[][] Coefficients) Coefficients(ModelData data, LocalModel model, int count)
    {
        double[] positions = SmootherOutput.Steps(data.X.Column(model.VaryingColumns).ToArray(), count),
            rest = SmootherOutput.Medians(data)[(model.VaryingColumns + 1)..];
        double[][] byPosition = Array.ConvertAll(positions, _ => new double[1 + model.VaryingColumns]);
        for (int k = 0; k < count; k++) model.CoefficientsAt([positions[k], .. rest], byPosition[k]);
        return (positions, [.. Enumerable.Range(0, 1 + model.VaryingColumns).Select(j => Array.ConvertAll(byPosition, all => all[j]))]);
    }

    private static Grid CoefficientGrid(ModelData data, LocalModel model)
    {
        (double[] positions, double[][] coefficients) = Coefficients(data, model, 7);
        return new(model.Columns > model.VaryingColumns + 1 ? "Coefficients, with the other variables at their medians" : "Coefficients",
            [GridColumn.Numbers(data.Design.ColumnNames[model.VaryingColumns], positions),
            .. coefficients.Select((values, j) => GridColumn.Numbers(j == 0 ? CoefficientOutput.Intercept : data.Design.ColumnNames[j - 1], values))]);
    }

    private static IEnumerable<Chart> CoefficientCharts(ModelData? data, LocalModel model)
    {
        if (data is null || model.VaryingColumns == 0) return [];
        (double[] positions, double[][] coefficients) = Coefficients(data, model, 101);
        IReadOnlyList<string> names = data.Design.ColumnNames;
        return coefficients.Skip(1).Select((values, j) =>
            new Chart($"The coefficient of {names[j]}", names[model.VaryingColumns], "coefficient") { Series = [new Line(positions, values)] });
    }

    private static IEnumerable<Chart> SpanCharts(LocalModel model)
    {
        LocalSummary[] tried = [.. model.Candidates.ToArray().OrderBy(one => one.Span)];
        double[] spans = [.. tried.Select(one => one.Span)], errors = [.. tried.Select(one => one.LeaveOneOut)];
        if (tried.Length == 1) yield break;
        yield return new("Choosing the span", "span", "leave-one-out error")
        {
            Series = [new Line(spans, errors), new Points(spans, errors)],
            Marks = [new("best", model.Summary.Span)],
        };
    }
}
