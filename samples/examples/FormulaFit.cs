using Lariat;
using Lariat.Data;

namespace Examples;

internal static class FormulaFit
{
    public static void Run()
    {
        Table table = Table.Read("samples/diabetes.csv");
        ModelData data = Formula.Parse("progression ~ ns(bmi, df = 3) + bp + factor(sex)").Bind(table);
        LinearFit fit = data.FitLeastSquares();

        var model = new FormulaModel(fit.Model, data.Design);
        Predictions rows = model.Predict(table, new() { Interval = PredictionInterval.Confidence });
        Console.WriteLine($"R² {fit.RSquared:F3}; first row {rows.Fit[0]:F1}, from {rows.Lower[0]:F1} to {rows.Upper[0]:F1}");
    }
}
