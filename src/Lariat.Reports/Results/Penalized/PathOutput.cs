namespace Lariat.Reports;

/// <summary>Shows a path, and its cross-validation if it has one.</summary>
internal sealed class PathOutput(Subject subject, ElasticNetPath path, CrossValidatedPath? validated)
{
    private readonly PathPoint[] _points = path.Points.ToArray();
    private readonly int _classes = path.Intercepts(0).Length;

    private Design Design => subject.Design;

    /// <summary>Whether to give γ even where it is 1, as when cross-validation chose it.</summary>
    public bool ShowsRelax { get; init; }

    public Outcome ToOutcome() => new()
    {
        Json = WriteJson,
        Document = validated is null ? DescribePath : () => DescribeChoice(validated.Curve),
        Charts = () => path.Family != Family.Cox ? Charts() : Charts().Concat(SurvivalCharts.Of(subject, path.CoxAt(Shown)).Select(AtShownLambda)),
        Model = () => new(validated ?? (Model)path, Design),
        Warnings = [.. WarnOfEnd(subject.Data?.Rows)],
        Shortfall = Array.Find(_points, point => point.Separated) is { Separated: true } separated
            ? $"The data are separated from lambda {Format.Number(separated.Lambda)} down: columns with no penalty fit some rows perfectly, "
                + "so their coefficients run off to infinity. "
                + (path.Relax < 1 ? "Those points are the penalised fits, not relaxed ones; leave them off the grid."
                    : "Give every column some penalty, or merge rare levels.")
            : !path.Converged
            ? "The fit fell short of its tolerance at lambda "
                + $"{string.Join(", ", _points.Where(point => !point.Converged).Take(5).Select(point => Format.Number(point.Lambda)))} "
                + $"({_points.Count(point => !point.Converged)} in all); see kkt."
            : CurveOutput.Shortfall(validated?.Curve),
    };

    private string Title => $"{Method}, {(path.Family == Family.MultiGaussian ? "several responses" : path.Family.Word())}: {Design.Formula}";

    private string Method
    {
        get
        {
            string?[] words =
            [
                path.Relax < 1 ? $"relaxed (gamma {path.Relax})" : null,
                path.Store.Method.IsAdaptive ? "adaptive" : null,
                path.Store.Method.IsGrouped ? "group" : null,
                LambdaOutput.Penalty(path.Alpha),
            ];
            string text = string.Join(' ', words.OfType<string>());
            return char.ToUpperInvariant(text[0]) + text[1..];
        }
    }

    /// <summary>The point that a saved model predicts with, or else the last.</summary>
    private int Shown => validated?.Curve.WithinOneStandardError ?? path.Best ?? _points.Length - 1;

    private bool HasSeveralLinks => path.Family is Family.Multinomial or Family.MultiGaussian;

    /// <summary>Of the linear predictors, where there are several.</summary>
    private IReadOnlyList<string> Labels => field ??= Design.OutputNames(path.Family, _classes);

    private string CriterionName => path.Store.Method.Criterion?.ToString().ToUpperInvariant() ?? "the criterion";

    private IEnumerable<string> WarnOfEnd(int? rows)
    {
        if (path.EndedBySeparation && (validated is null || validated.Curve.Best == _points.Length - 1))
        {
            return [$"The path ends at lambda {Format.Number(_points[^1].Lambda)}, because the next fit without a penalty separates the data. "
                + "ElasticNetOptions.Relax = [1] goes further, and cross-validation can choose among several values."];
        }

        bool isLast = path.Best == _points.Length - 1 && _points.Length > 1 && _points[^1].Nonzero < path.Columns;
        return !isLast ? LambdaOutput.WarnOfShortGrid(validated?.Curve, Each(point => point.Lambda))
            : [$"{CriterionName} is least at the last lambda of the grid"
                + (2 * path.Columns >= rows ? ". With nearly as many columns as rows it favours too many; cross-validation is safer."
                    : "; try smaller values.")];
    }

    private Chart AtShownLambda(Chart chart) => chart with { Title = $"{chart.Title}, at lambda {Format.Number(_points[Shown].Lambda)}" };

    private double[] Each(Func<PathPoint, double> value) => [.. _points.Select(value)];

    private double[] Coefficients(int point, double[]? buffer = null)
    {
        buffer ??= new double[path.Columns * _classes];
        path.CopyCoefficients(point, buffer);
        return buffer;
    }

    private string NameOf(int index) => (HasSeveralLinks ? $"{Labels[index / path.Columns]}: " : "") + Design.ColumnNames[index % path.Columns];

    private void WriteJson(JsonOutput json)
    {
        double[] buffer = Coefficients(0);
        json.FamilyKeys(path.Family, path.Link);
        json.Number("alpha", path.Alpha);
        if (ShowsRelax || path.Relax < 1) json.Number("relax", path.Relax);
        if (path.Family == Family.MultiGaussian) json.Texts("responses", Labels);
        json.Texts("terms", Design.ColumnNames);
        if (Design.Classes.Count > 0) json.Texts("classes", Design.Classes);
        json.Numbers("lambda", Each(point => point.Lambda));
        if (!HasSeveralLinks)
        {
            if (path.Family != Family.Cox) json.Numbers("intercept", [.. _points.Select((_, point) => path.Intercepts(point)[0])]);
            json.Rows("coefficients", _points.Length, point => Coefficients(point, buffer));
        }
        else
        {
            json.Rows("intercept", _points.Length, path.Intercepts);
            json.List("coefficients", _points.Select((_, point) => Coefficients(point, buffer)), all =>
                json.Rows(null, _classes, k => all.AsSpan(k * path.Columns, path.Columns)));
        }

        json.Numbers("nonzero", Each(point => point.Nonzero));
        json.Numbers("devianceRatio", Each(point => point.DevianceRatio));
        json.Numbers("kkt", Each(point => point.KktViolation));
        if (path.Best is { } best)
        {
            json.Numbers("criterion", Each(point => point.Criterion!.Value));
            json.Number("lambdaBest", _points[best].Lambda);
        }

        json.Curve(validated?.Curve, () =>
        {
            json.Number("lambdaMin", validated!.LambdaMin);
            json.Number("lambda1se", validated.LambdaOneStandardError);
        });
    }

    private Document DescribePath()
    {
        PathPoint[] shown = Array.ConvertAll(LambdaOutput.ShownPoints(_points.Length, Shown), point => _points[point]);
        return new(Title)
        {
            new Grid(LambdaOutput.Caption(shown.Length, _points.Length),
                GridColumn.Numbers("lambda", [.. shown.Select(point => point.Lambda)]),
                GridColumn.Counts("nonzero", shown.Select(point => point.Nonzero)),
                GridColumn.Numbers("deviance ratio", [.. shown.Select(point => point.DevianceRatio)], 3)),
            CoefficientGrid(($"lambda {Format.Number(_points[Shown].Lambda)}{(path.Best is null ? "" : $", by {CriterionName}")}", Shown)),
            Optimality(),
        };
    }

    private Document DescribeChoice(ValidationCurve curve)
    {
        (int best, int simplest) = (curve.Best, curve.WithinOneStandardError);
        return new(Title)
        {
            new Grid($"Cross-validation over {curve.Splits:N0} test sets",
            [
                .. LambdaOutput.Choices(curve, curve.Measure.Describe(path.Family), point => _points[point].Lambda, point => _points[point].Nonzero),
                GridColumn.Numbers("deviance ratio", [_points[best].DevianceRatio, _points[simplest].DevianceRatio], 3),
            ]),
            CoefficientGrid(("min", best), ("1se", simplest)),
            Optimality(),
        };
    }

    private Paragraph Optimality() =>
        new($"The largest KKT violation on the path is {Each(point => point.KktViolation).Where(double.IsFinite).DefaultIfEmpty().Max():0.0e+00} of lambda.");

    private Grid CoefficientGrid(params (string Heading, int Point)[] points)
    {
        double[][] all = Array.ConvertAll(points, entry => Coefficients(entry.Point));
        int[] used = [.. Enumerable.Range(0, all[0].Length).Where(index => all.Any(coefficients => coefficients[index] != 0))];
        string[] intercepts = path.Family == Family.Cox ? []
            : HasSeveralLinks ? [.. Labels.Select(label => $"{label}: {CoefficientOutput.Intercept}")] : [CoefficientOutput.Intercept];
        string caption = $"Coefficients{(used.Length < all[0].Length ? " that are not zero" : "")}{FamilyOutput.Scale(Design, path.Family, path.Link)}";
        return new(caption, [GridColumn.Texts("", [.. intercepts, .. Array.ConvertAll(used, NameOf)]), .. all.Select((coefficients, i) => GridColumn.Sparse(
            points[i].Heading, [.. path.Intercepts(points[i].Point)[..intercepts.Length], .. Array.ConvertAll(used, index => coefficients[index])]))]);
    }

    private IEnumerable<Chart> Charts()
    {
        double[] lambdas = Each(point => point.Lambda), buffer = Coefficients(0);
        bool logarithmic = LambdaOutput.IsLogarithmic(lambdas);
        Chart? curve = validated is null ? null : CurveOutput.Chart(validated.Curve, path.Family, "lambda", lambdas, logarithmic);
        if (path.Best is { } best)
        {
            curve = new("Choice of lambda", "lambda", CriterionName)
            {
                LogarithmicX = logarithmic,
                Series = [new Line(lambdas, Each(point => point.Criterion!.Value))],
                Marks = [new("best", lambdas[best])],
            };
        }

        var counts = new Counts(HasSeveralLinks ? "columns in use" : "nonzero coefficients", lambdas, [.. _points.Select(point => point.Nonzero)]);
        if (curve is not null) yield return curve with { Counts = counts };
        yield return TraceChart.OfPath("Coefficient paths", lambdas, point => Coefficients(point, buffer), NameOf, subject) with { Marks = curve?.Marks ?? [] };
        yield return new("Deviance explained", "lambda", "deviance ratio")
        {
            LogarithmicX = logarithmic,
            Series = [new Line(lambdas, Each(point => point.DevianceRatio))],
            Marks = curve?.Marks ?? [],
        };
    }
}
