using Lariat;
using Lariat.Data;

namespace Examples;

/// <summary>Shown in docs/least-squares.md.</summary>
internal static class Inference
{
    public static void Run()
    {
        ModelData data = Formula.Parse("progression ~ bmi + bp + ltg").Bind(Table.Read("samples/diabetes.csv"));
        LinearFit fit = data.FitLeastSquares();
        Console.WriteLine($"bmi: {fit.Table[1].Estimate:F2}, p = {fit.Table[1].PValue:G2}; R² = {fit.RSquared:F3}");

        // In a service: after the first call, a refit on one thread allocates nothing.
        var solver = new LeastSquaresSolver(new() { LeaveOneOut = false });
        double prediction = solver.Fit(data.X, data.Y).Predict([26, 95, 4.6]);
        Console.WriteLine($"{prediction:F1}, with standard error {fit.Model.StandardError([26, 95, 4.6]):F2}");
    }
}
