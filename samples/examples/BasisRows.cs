using Lariat;
using Lariat.Numerics;

namespace Examples;

/// <summary>Shown in docs/bases.md.</summary>
internal static class BasisRows
{
    public static void Run()
    {
        double[] age = [19, 25, 31, 38, 44, 50, 57, 63, 70, 79];
        NaturalSplineBasis basis = NaturalSplineBasis.AtQuantiles(age, columns: 3);
        Matrix x = basis.Evaluate(age);

        Span<double> row = stackalloc double[basis.Columns];
        basis.Evaluate(41.5, row); // allocates nothing
        Console.WriteLine($"{x.Rows} × {x.Columns}; at 41.5, {row[0]:F3}, {row[1]:F3} and {row[2]:F3}");
    }
}
