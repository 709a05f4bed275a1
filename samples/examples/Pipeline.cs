using Lariat.Data;
using Lariat.ML;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace Examples;

internal static class Pipeline
{
    public static void Run()
    {
        var context = new MLContext(seed: 1);
        DataFrame frame = DataFrame.LoadCsv("samples/diabetes.csv", cultureInfo: System.Globalization.CultureInfo.InvariantCulture);
        var model = context.Transforms.Concatenate("Features", "bmi", "bp", "ltg")
            .Append(context.Regression.Trainers.ElasticNet(labelColumnName: "progression"))
            .Fit(frame);
        double explained = context.Regression.Evaluate(model.Transform(frame), "progression").RSquared;

        ModelData data = Formula.Parse("progression ~ bmi + bp + ltg").Bind(frame.ToLariatTable());
        Console.WriteLine($"R² {explained:F1} in the pipeline, {data.FitLeastSquares().RSquared:F2} without a penalty");
    }
}
