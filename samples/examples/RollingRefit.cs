using Lariat;
using Lariat.Numerics;

namespace Examples;

internal static class RollingRefit
{
    public static void Run(TextWriter output)
    {
        const int Steps = 2000, Window = 500, Columns = 20;
        var random = new Random(1);
        double[] rows = [.. Enumerable.Range(0, Steps * Columns).Select(_ => random.NextDouble())];
        double[] targets = [.. Enumerable.Range(0, Steps).Select(t => (2 * rows[t * Columns]) + random.NextDouble())];

        // The first fit sizes the solver's buffers; after it, nothing in the loop allocates.
        var solver = new ElasticNetSolver(new() { Lambdas = [0.02] });
        double squares = 0;
        for (int t = Window; t < Steps; t++)
        {
            var window = MatrixView.RowMajor(rows.AsSpan((t - Window) * Columns), Window, Columns);
            PathView path = solver.FitPath(window, targets.AsSpan(t - Window, Window));
            squares += Math.Pow(targets[t] - path.Predict(0, rows.AsSpan(t * Columns, Columns)), 2);
        }

        output.WriteLine($"one step ahead, the error is {Math.Sqrt(squares / (Steps - Window)):F2}");
    }
}
