using Lariat;
using Lariat.Data;
using Lariat.Reports;

namespace Examples;

/// <summary>Shown in docs/guide.md, with all that it prints.</summary>
internal static class Guide
{
    public static void Run()
    {
        Table table = Table.Read("samples/churn.csv");
        Formula formula = Formula.Parse("churned ~ plan + region + price + usage + seats");
        ModelData data = formula.Bind(table, new() { Family = Family.Binomial });
        Console.WriteLine(string.Join(", ", data.Design.ColumnNames));

        CrossValidatedPath cv = data.CrossValidatePath(Folds.Random(10, seed: 1));
        Report report = cv.ToReport(data);
        Console.Write(report);
        File.WriteAllText("churn.html", report.ToHtml());

        for (int i = 0; i < cv.Path.Points.Length; i += 8)
            Console.WriteLine($"lambda {cv.Path.Points[i].Lambda:F4}: nonzero {cv.Path.Points[i].Nonzero}, deviance {cv.Curve.Mean[i]:F3}");

        if (!cv.Converged) throw new InvalidOperationException(string.Join(" ", report.Warnings));
        new FormulaModel(cv, data.Design).Save("churn.json");

        var service = new ChurnService("churn.json");
        Console.WriteLine($"light user: {service.ChanceOfLeaving(new("basic", "west", Price: 29m, Hours: 2, Seats: 1)):F2}");
        Console.WriteLine($"busy team: {service.ChanceOfLeaving(new("team", "east", Price: 19m, Hours: 40, Seats: 4)):F2}");
        Console.WriteLine($"new plan: {service.ChanceOfLeaving(new("trial", "east", Price: 19m, Hours: 40, Seats: 4)):F2}");
    }
}

internal sealed record Subscriber(string Plan, string Region, decimal Price, double? Hours, int Seats);

internal sealed class ChurnService(string modelPath)
{
    private readonly Scorer<Subscriber> _scorer = FormulaModel.Load(modelPath).CreateScorer(
        new RecordColumns<Subscriber>
        {
            { "plan", subscriber => subscriber.Plan },
            { "region", subscriber => subscriber.Region },
            { "price", subscriber => subscriber.Price },
            { "usage", subscriber => subscriber.Hours },
            { "seats", subscriber => subscriber.Seats },
        },
        unseen: UnseenLevel.NaN);

    public double ChanceOfLeaving(Subscriber subscriber) => _scorer.Score(subscriber);
}
