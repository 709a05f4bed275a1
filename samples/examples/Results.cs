using System.Text.Json;
using System.Text.Json.Nodes;
using Lariat;
using Lariat.Data;
using Lariat.Reports;

namespace Examples;

internal static class Results
{
    public static void Run(TextWriter output, string path, string folder)
    {
        ModelData data = Formula.Parse("churned ~ price + usage + plan").Bind(Table.Read(path), new() { Family = Family.Binomial });
        LinearFit fit = data.FitGlm();
        Report report = fit.ToReport(data, new() { HeldOut = data.PredictHeldOut(Folds.Random(10), training => training.FitGlm().Model) });
        output.Write(report);
        File.WriteAllText(Path.Combine(folder, "churn.html"), report.ToHtml());
        File.WriteAllText(Path.Combine(folder, "calibration.svg"), report.Charts()[^1].Svg);

        IEnumerable<Coefficient> clear = data.Design.Coefficients(fit.Table).Where(coefficient => coefficient.PValue < 0.01);
        output.WriteLine(JsonSerializer.Serialize(clear.Select(coefficient => coefficient.Name)));

        // A database may give the keys of a saved model back in another order.
        using var saved = new MemoryStream();
        new FormulaModel(fit.Model, data.Design).Save(saved);
        var reordered = new JsonObject(JsonNode.Parse(saved.ToArray())!.AsObject().Reverse().Select(key => KeyValuePair.Create(key.Key, key.Value?.DeepClone())));
        using var stored = new MemoryStream(JsonSerializer.SerializeToUtf8Bytes(reordered));
        output.WriteLine($"loaded {FormulaModel.Load(stored).Design.Formula}");
    }
}
