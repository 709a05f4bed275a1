namespace Lariat.Cli;

internal sealed class LoessCommand : ModelCommand
{
    private const int RobustIterations = 3;

    private readonly Option<double[]?> _span =
        Opt.Numbers("--span", "The share of the rows in a neighbourhood; 0.75 by default. Leave-one-out chooses among several");
    private readonly Option<int?> _neighbours = Opt.Integer("--neighbours", "The number of rows in a neighbourhood, in place of a span");
    private readonly Option<double?> _bandwidth = Opt.Number("--bandwidth", "A fixed radius, in place of a span; the Gaussian kernel's standard deviation");
    private readonly Option<int?> _degree = Opt.Choice("--degree", "The degree of the local polynomial; 2 by default", ("0", 0), ("1", 1), ("2", 2));
    private readonly Option<LocalKernel?> _kernel = Opt.Choice("--kernel", "How weight falls with distance; tricube by default",
        [.. Enum.GetValues<LocalKernel>().Select(kernel => (Word(kernel), kernel))]);
    private readonly Option<bool> _robust = Opt.Flag("--robust", "Refit three times with outliers weighted down");
    private readonly Option<bool> _noScale = Opt.Flag("--no-scale", "Measure distance over several predictors in their own units");
    private readonly Option<LocalSurface?> _surface = Opt.Choice("--surface", "Solve at every point, or on a grid; direct up to 10,000 rows",
        ("direct", LocalSurface.Direct), ("interpolate", LocalSurface.Interpolated));

    public LoessCommand() : base("loess", "Fit a local regression; y ~ x | z lets the coefficients of x vary with z.",
        "samples/diabetes.csv \"progression ~ bmi + ltg\" --span 0.5,0.75,1")
    {
        foreach (Option option in (Option[])[_span, _neighbours, _bandwidth, _degree, _kernel, _robust, _noScale, _surface]) With(option);
    }

    protected override Outcome Fit(FitSession session)
    {
        ModelData data = session.Bind();
        var defaults = new LocalOptions();
        LocalOptions options = session.Configure(defaults with
        {
            Measure = session.Measure,
            Spans = session.Get(_span),
            Neighbours = session.Get(_neighbours),
            Bandwidth = session.Get(_bandwidth),
            Degree = session.Get(_degree) ?? defaults.Degree,
            Kernel = session.Get(_kernel) ?? defaults.Kernel,
            RobustIterations = session.Get(_robust) ? RobustIterations : 0,
            Standardize = !session.Get(_noScale),
            Surface = session.Get(_surface) ?? defaults.Surface,
        });
        (LocalModel model, ValidationCurve? curve) = session.Timed(data, options, SmoothingFits.FitLocal, SmoothingFits.CrossValidateLocal);
        return new()
        {
            Json = json => WriteJson(json, model, options, curve),
            Document = () => Describe(data, model, options, curve),
            Charts = () => [.. CoefficientCharts(data, model), .. SmootherOutput.Charts(data, model, model.VaryingColumns), .. SpanCharts(model)],
            Model = () => new(model, data.Design),
            Warnings = model.Summary.InterpolationError > 0.1 * model.Summary.Sigma
                ? [$"The interpolated surface is off by as much as {Format.Number(model.Summary.InterpolationError, 2)}, "
                    + $"against a residual standard error of {Format.Number(model.Summary.Sigma, 2)}; --surface direct is exact."]
                : [],
            Shortfall = CurveOutput.Shortfall(curve),
        };
    }

    private static string Word(LocalKernel kernel) => kernel.ToString().ToLowerInvariant();

    private static void WriteJson(JsonOutput json, LocalModel model, LocalOptions options, ValidationCurve? curve)
    {
        WriteChoice(model.Summary);
        json.Number("degree", options.Degree);
        json.Text("kernel", Word(options.Kernel));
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

    private static Document Describe(ModelData data, LocalModel model, LocalOptions options, ValidationCurve? curve)
    {
        LocalSummary summary = model.Summary;
        LocalSummary[] tried = model.Candidates.ToArray();
        return new($"{(options.RobustIterations > 0 ? "Robust local" : "Local")} regression of degree {options.Degree}, "
            + $"{Word(options.Kernel)} kernel: {data.Design.Formula}")
        {
            Grid.Facts(null,
                options.Bandwidth is { } bandwidth ? ("Bandwidth", $"{bandwidth}") : options.Neighbours is { } count ? ("Neighbours", $"{count:N0}")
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
            model.VaryingColumns > 0 ? CoefficientGrid(data, model) : SmootherOutput.Values(data, model),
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
            .. coefficients.Select((values, j) => GridColumn.Numbers(j == 0 ? "(Intercept)" : data.Design.ColumnNames[j - 1], values))]);
    }

    private static IEnumerable<Chart> CoefficientCharts(ModelData data, LocalModel model)
    {
        if (model.VaryingColumns == 0) return [];
        (double[] positions, double[][] coefficients) = Coefficients(data, model, 101);
        return coefficients.Skip(1).Select((values, j) =>
            new Chart($"The coefficient of {data.Design.ColumnNames[j]}", data.Design.ColumnNames[model.VaryingColumns],
                "coefficient")
            { Series = [new Line(positions, values)] });
    }

    private static IEnumerable<Chart> SpanCharts(LocalModel model)
    {
        LocalSummary[] tried = [.. model.Candidates.ToArray().OrderBy(one => one.Span)];
        double[] spans = [.. tried.Select(one => one.Span)], errors = [.. tried.Select(one => one.LeaveOneOut)];
        return tried.Length == 1 ? [] : [new("Choosing the span", "span",
            "leave-one-out error") { Series = [new Line(spans, errors), new Points(spans, errors)], Marks = [new("best", model.Summary.Span)] }];
    }
}
