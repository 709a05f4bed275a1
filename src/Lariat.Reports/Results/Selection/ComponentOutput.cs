namespace Lariat.Reports;

/// <summary>Shows PCR or PLS for each number of components.</summary>
internal sealed class ComponentOutput(Subject subject, ComponentPath path)
{
    private readonly int[] _counts = [.. Enumerable.Range(1, path.Components)];

    public Outcome ToOutcome() => new()
    {
        Json = WriteJson,
        Document = Describe,
        Charts = Charts,
        Model = () => new(path, subject.Design),
        Warnings = subject.Design.WarnOfConstant(path.ConstantColumns),
        Shortfall = CurveOutput.Shortfall(path.Curve),
    };

    private static string Components(int count) => Naming.Counted(count, "component");

    private void WriteJson(JsonOutput json)
    {
        json.Texts("terms", subject.Design.ColumnNames);
        json.Numbers("components", [.. _counts.Select(count => (double)count)]);
        json.Numbers("intercept", [.. _counts.Select(count => path.WithComponents(count).Intercept)]);
        json.Rows("coefficients", path.Components, k => path.WithComponents(k + 1).Coefficients);
        json.Numbers("predictorVariance", path.PredictorVariance);
        json.Numbers("r2", path.RSquared);
        json.Curve(path.Curve, () =>
        {
            json.Number("componentsMin", path.BestComponents);
            json.Number("components1se", path.Curve!.WithinOneStandardError + 1);
        });
    }

    private Document Describe()
    {
        int best = path.BestComponents, simplest = path.Curve is null ? best : path.Curve.WithinOneStandardError + 1;
        GridColumn[] marks = path.Curve is null ? [] : [GridColumn.Texts("", _counts.Select(count => count == best ? "best" : count == simplest ? "1se" : ""))];
        string method = path.Method == ComponentMethod.PartialLeastSquares ? "Partial least squares" : "Principal components regression";
        return new($"{method}: {subject.Design.Formula}")
        {
            path.Curve is null ? null
                : new Paragraph($"Over {path.Curve.Splits:N0} test sets, the {path.Curve.Measure.Describe(Family.Gaussian)} is least with {Components(best)}"
                + (simplest < best ? $", and within one standard error of that with {simplest:N0}." : ".")),
            new Grid(null, [.. marks, GridColumn.Counts("components", _counts), GridColumn.Numbers("predictor variance", path.PredictorVariance),
                GridColumn.Numbers("R²", path.RSquared), .. CurveOutput.Columns(path.Curve)]),
            CoefficientOutput.Estimates(subject.Design, "Coefficients",
                [.. new[] { best, simplest }.Distinct().Select(count => (Components(count), path.WithComponents(count)))]),
        };
    }

    private IEnumerable<Chart> Charts()
    {
        double[] counts = [.. _counts.Select(count => (double)count)];
        Chart? curve = path.Curve is null ? null : CurveOutput.Chart(path.Curve, Family.Gaussian, "components", counts);
        if (curve is not null) yield return curve;
        yield return new("Variance explained", "components", "fraction")
        {
            Series = [new Line(counts, path.PredictorVariance.ToArray()) { Label = "predictors" },
                new Line(counts, path.RSquared.ToArray()) { Label = "response" }],
            Marks = curve?.Marks ?? [],
        };
        yield return TraceChart.Of("Coefficients", "components", counts, [.. _counts.Select(path.WithComponents)], subject) with { Marks = curve?.Marks ?? [] };
    }
}
