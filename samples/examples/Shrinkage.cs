using Lariat;
using Lariat.Data;

namespace Examples;

/// <summary>Shown in docs/reduction.md.</summary>
internal static class Shrinkage
{
    public static void Run()
    {
        Table table = Table.Read("samples/diabetes.csv");
        ModelData data = Formula.Parse("progression ~ .").Bind(table);
        RidgePath ridge = data.FitRidge();
        LinearModel shrunk = ridge.At(ridge.Best);
        ComponentPath pls = data.CrossValidateComponents(Folds.Random(10), new() { Components = 5 });
        PrincipalComponents pca = Formula.Parse("~ . - progression").Bind(table).FitPca();
        RidgeRisk risk = Ridge.Risk(data.X, shrunk.Coefficients, sigma: 54, new() { Lambdas = [10] })[0];
        Console.WriteLine($"{pls.BestComponents} components; PC1 holds {pca.Proportions[0]:P0}; risk {risk.MeanSquaredError:F1}");
    }
}
