using System.Data;
using Lariat.Data;

namespace Examples;

internal static class OwnData
{
    public static void Run()
    {
        List<Sale> sales = [new(1, "north", 12), new(2, "south", 25), new(3, "north", 16), new(4, "south", 29)];
        using var query = new DataTable { Columns = { { "Week", typeof(int) }, "Shop", { "Units", typeof(double) } } };
        foreach (Sale sale in sales) query.Rows.Add(sale.Week, sale.Shop, sale.Units);
        using IDataReader reader = query.CreateDataReader();

        foreach (Table table in new[] { Table.FromRecords(sales), Table.From(query), Table.From(reader) })
            Console.Write($"{Formula.Parse("Units ~ Week + Shop").Bind(table).FitLeastSquares().Model.Coefficients[0]:F1} a week; ");
        Console.WriteLine();
    }

    private sealed record Sale(int Week, string Shop, double Units);
}
