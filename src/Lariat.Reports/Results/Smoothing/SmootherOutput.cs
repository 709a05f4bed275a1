namespace Lariat.Reports;

/// <summary>Tables and plots that splines, local regression and additive models share.</summary>
internal static class SmootherOutput
{
    private const int CurvePoints = 201;
    private const int TablePoints = 7;

    /// <summary>The curve of a model of one predictor at a few even steps; null for any other.</summary>
    public static Grid? Values<TModel>(ModelData? data, TModel model) where TModel : RegressionModel, IHasStandardErrors
    {
        if (data is null || model.Columns != 1) return null;
        double[] x = Steps(data.X.Column(0).ToArray(), TablePoints);
        return new("The curve", GridColumn.Numbers(data.Design.ColumnNames[0], x),
            GridColumn.Numbers("fit", [.. x.Select(at => model.PredictLink([at]))]),
            GridColumn.Numbers("se", [.. x.Select(at => model.StandardError([at]))], 3));
    }

    /// <summary>The fit along each column from <paramref name="first"/> on, with the others at their medians; then the residuals.</summary>
    public static IEnumerable<Chart> Charts<TModel>(ModelData? data, TModel model, int first) where TModel : RegressionModel, IHasStandardErrors
    {
        if (data is null) yield break;
        double[] medians = Medians(data);
        for (int j = first; j < model.Columns; j++)
        {
            double[] values = data.X.Column(j).ToArray(), x = Steps(values, CurvePoints);
            double[][] rows = Array.ConvertAll(x, at => (double[])[.. medians[..j], at, .. medians[(j + 1)..]]);
            double[] fit = Array.ConvertAll(rows, row => model.PredictLink(row));
            Series[] points = model.Columns == 1 && data.Offset.IsEmpty ? [new Points(values, data.Y.ToArray())] : [];
            string title = model.Columns == 1 ? "The fit, within two standard errors"
                : $"The fit along {data.Design.ColumnNames[j]}, the others at their medians";
            yield return new(title, data.Design.ColumnNames[j], Response(data))
            {
                Series = [.. points, Band(x, fit, Array.ConvertAll(rows, row => model.StandardError(row))), new Line(x, fit) { Label = "fit" }],
            };
        }

        yield return ResidualCharts.OfResponse(data, model)[0];
    }

    /// <summary>Two standard errors either way.</summary>
    public static Band Band(double[] x, double[] fit, double[] errors) =>
        new(x, [.. fit.Zip(errors, (at, error) => at - (2 * error))], [.. fit.Zip(errors, (at, error) => at + (2 * error))]);

    public static double[] Steps(double[] values, int count)
    {
        (double least, double most) = (values.Min(), values.Max());
        return [.. Enumerable.Range(0, count).Select(k => least + ((most - least) * k / (count - 1)))];
    }

    public static double[] Medians(ModelData data) =>
        [.. Enumerable.Range(0, data.Design.Columns).Select(j => Basis.Quantiles(data.X.Column(j), 1)[0])];

    private static string Response(ModelData data) => data.Design.Formula.ToString().Split(" ~ ")[0] + (data.Offset.IsEmpty ? "" : ", less the offset");
}
