using Lariat;
using Lariat.Data;

namespace Examples;

/// <summary>Shown in docs/smoothers.md.</summary>
internal static class Curves
{
    public static void Run()
    {
        Table table = Table.Read("samples/diabetes.csv");
        ModelData data = Formula.Parse("progression ~ s(bmi) + lo(ltg) + factor(sex)").Bind(table);
        AdditiveFit fit = data.FitAdditive();
        (double effect, double error) = fit.Model.PartialEffect(0, [30.0]);
        Console.WriteLine($"at bmi 30, an effect of {effect:F0} with standard error {error:F0}");

        // Over spans. A reused solver refits without allocating.
        var solver = new SplineSolver(new() { DegreesOfFreedom = 5 });
        double slope = solver.Fit(data.X.Column(0), data.Y).Evaluate(30, derivative: 1);
        LocalModel local = LocalRegression.Fit(data.X.Slice(0, 0, data.Rows, 2), data.Y, new() { Span = 0.5 });
        ValidationCurve curve = Additive.CrossValidate(data.X, data.Y, [new SurfaceTerm(0)], Folds.Random(5));
        Console.WriteLine($"slope {slope:F1}; local fit {local.Predict([30, 4.6]):F0}; held-out error {curve.Mean[0]:F0}");
    }
}
