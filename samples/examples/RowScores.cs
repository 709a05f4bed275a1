using Lariat;
using Lariat.Data;

namespace Examples;

internal static class RowScores
{
    public static void Run()
    {
        Table table = Table.Read("samples/churn.csv");
        ModelData data = Formula.Parse("churned ~ ns(usage, 3) + price * plan + region").Bind(table, new() { Family = Family.Binomial });
        var model = new FormulaModel(data.CrossValidatePath(Folds.Random(10)), data.Design);

        // Bind once. After that a score allocates nothing, and any thread may ask for one.
        Scorer byName = model.CreateScorer(["plan", "region", "price", "usage"], unseen: UnseenLevel.Baseline);
        double first = byName.Score(["basic", "west", 29.0, 12.5]);

        Scorer<Customer> byMember = model.CreateScorer(new RecordColumns<Customer>
        {
            { "plan", customer => customer.Plan }, { "region", customer => customer.Region },
            { "price", customer => customer.Price }, { "usage", customer => customer.Hours },
        });
        Console.WriteLine($"chance of leaving {first:F3} or {byMember.Score(new("basic", "west", 29m, 12.5)):F3}");
    }

    private sealed record Customer(string Plan, string Region, decimal Price, double Hours);
}
