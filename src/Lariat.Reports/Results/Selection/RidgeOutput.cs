namespace Lariat.Reports;

/// <summary>Shows a ridge trace.</summary>
internal sealed class RidgeOutput(Subject subject, RidgePath path)
{
    private readonly RidgePoint[] _points = path.Points.ToArray();

    private bool HasLoocv => _points.Any(point => double.IsFinite(point.LeaveOneOut));

    public Outcome ToOutcome() => new()
    {
        Json = WriteJson,
        Document = Describe,
        Charts = Charts,
        Model = () => new(path, subject.Design),
        Warnings = [.. subject.Design.WarnOfConstant(path.ConstantColumns), .. LambdaOutput.WarnOfShortGrid(path.Curve, Each(point => point.Lambda))],
        Shortfall = CurveOutput.Shortfall(path.Curve),
    };

    private double[] Each(Func<RidgePoint, double> value) => [.. _points.Select(value)];

    private void WriteJson(JsonOutput json)
    {
        json.Texts("terms", subject.Design.ColumnNames);
        json.Numbers("lambda", Each(point => point.Lambda));
        json.Numbers("intercept", [.. _points.Select((_, point) => path.At(point).Intercept)]);
        json.Rows("coefficients", _points.Length, point => path.At(point).Coefficients);
        json.Rows("se", _points.Length, path.StandardErrors);
        json.Numbers("df", Each(point => point.DegreesOfFreedom));
        json.Numbers("sigma", Each(point => point.Sigma));
        json.Numbers("gcv", Each(point => point.Gcv));
        json.Numbers("loocv", Each(point => point.LeaveOneOut));
        json.Number("bestLambda", _points[path.Best].Lambda);
        json.Curve(path.Curve, () =>
        {
            json.Number("lambdaMin", _points[path.Best].Lambda);
            json.Number("lambda1se", _points[path.Curve!.WithinOneStandardError].Lambda);
        });
    }

    private Document Describe()
    {
        int simplest = path.Curve?.WithinOneStandardError ?? -1;
        int[] shown = LambdaOutput.ShownPoints(_points.Length, path.Best, simplest);
        string rule = _points.Length == 1 ? "" : $", the best by {(path.Curve is not null ? "cross-validation" : HasLoocv ? "leave-one-out" : "GCV")}";
        Grid coefficients = CoefficientOutput.Estimates(
            subject.Design, $"Coefficients at lambda {Format.Number(_points[path.Best].Lambda)}{rule}", ("estimate", path.At(path.Best)));
        string[] errors = [.. Enumerable.Repeat("", subject.Design.HasIntercept ? 1 : 0), .. Format.Aligned(path.StandardErrors(path.Best), 4)];
        GridColumn[] leftOut = HasLoocv ? [Shown("leave-one-out", point => _points[point].LeaveOneOut)] : [];
        GridColumn[] held = path.Curve is { } curve ? [Shown("cv", point => curve.Mean[point]), Shown("se", point => curve.StandardError[point], 3)] : [];
        return new($"Ridge regression: {subject.Design.Formula}")
        {
            coefficients with { Columns = [.. coefficients.Columns, new("se", errors, true)] },
            new Grid(LambdaOutput.Caption(shown.Length, _points.Length),
            [
                GridColumn.Texts("", shown.Select(point => point == path.Best ? "best" : point == simplest ? "1se" : "")),
                new("lambda", [.. shown.Select(point => Format.Number(_points[point].Lambda))], true),
                Shown("df", point => _points[point].DegreesOfFreedom, 3),
                Shown("GCV", point => _points[point].Gcv),
                .. leftOut,
                .. held,
            ]),
        };

        GridColumn Shown(string heading, Func<int, double> value, int digits = 5) => GridColumn.Numbers(heading, [.. shown.Select(value)], digits);
    }

    private IEnumerable<Chart> Charts()
    {
        int[] order = [.. Enumerable.Range(0, _points.Length).OrderBy(point => _points[point].Lambda)];
        double[] lambdas = Ordered(point => point.Lambda);
        bool logarithmic = LambdaOutput.IsLogarithmic(lambdas);
        Mark[] best = [new("best", _points[path.Best].Lambda)];
        yield return TraceChart.Of("Ridge trace", "lambda", lambdas, [.. order.Select(path.At)], subject) with { LogarithmicX = logarithmic, Marks = best };
        if (path.Curve is not null) yield return CurveOutput.Chart(path.Curve, Family.Gaussian, "lambda", Each(point => point.Lambda), logarithmic);
        Series[] leftOut = HasLoocv ? [new Line(lambdas, Ordered(point => point.LeaveOneOut)) { Label = "leave-one-out" }] : [];
        yield return new("Estimated prediction error", "lambda", "mean squared error")
        {
            LogarithmicX = logarithmic,
            Series = [new Line(lambdas, Ordered(point => point.Gcv)) { Label = "GCV" }, .. leftOut],
            Marks = best,
        };

        double[] Ordered(Func<RidgePoint, double> value) => [.. order.Select(point => value(_points[point]))];
    }
}
