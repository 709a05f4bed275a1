using Lariat;
using Lariat.Data;

namespace Examples;

/// <summary>Shown in docs/robust.md.</summary>
internal static class Outliers
{
    public static void Run()
    {
        ModelData data = Formula.Parse("progression ~ bmi + bp").Bind(Table.Read("samples/diabetes.csv"));

        var mm = new RobustOptions { Method = RobustMethod.MM, Measure = Measure.MeanAbsoluteError };
        RobustFit fit = data.FitRobust(mm);
        Console.WriteLine($"scale {fit.Scale:F1}, {fit.RejectedRows.Count} rows rejected");

        ValidationCurve heldOut = RobustRegression.CrossValidate(data.X, data.Y, Folds.Random(5), mm);
        Console.WriteLine($"mean absolute error {heldOut.Mean[0]:F1}");

        QuantileSet range = QuantileRegression.Fit(data.X, data.Y, new() { Taus = [0.1, 0.9] });
        Console.WriteLine($"{range[0].Predict([30, 90]):F0} to {range[1].Predict([30, 90]):F0}");

        QuantileSet lasso = data.CrossValidateQuantiles(Folds.Random(10), new() { Penalty = new() });
        Console.WriteLine($"lambda {lasso.AtMinimum(0).Lambda:G3}");
    }
}
