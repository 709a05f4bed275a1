using Lariat;
using Lariat.Data;
using Lariat.Reports;

namespace Examples;

internal static class Results
{
    public static void Run()
    {
        Table table = Table.Read("samples/churn.csv");
        ModelData data = Formula.Parse("churned ~ price + usage + plan").Bind(table, new() { Family = Family.Binomial });
        LinearFit fit = data.FitGlm();
        Report report = fit.ToReport(data, new() { HeldOut = data.PredictHeldOut(Folds.Random(10), training => training.FitGlm().Model) });
        Console.Write(report);
        File.WriteAllText("churn.html", report.ToHtml());
        File.WriteAllText("calibration.svg", report.Charts()[^1].Svg);

        IEnumerable<Coefficient> clear = data.Design.Coefficients(fit.Table).Where(coefficient => coefficient.PValue < 0.01);
        Console.WriteLine(string.Join(", ", clear.Select(coefficient => coefficient.Name)));
    }
}
