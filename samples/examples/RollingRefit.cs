using Lariat;

namespace Examples;

internal static class RollingRefit
{
    public static void Run()
    {
        const int Steps = 2000, Columns = 20;
        var random = new Random(1);
        var window = new RollingWindow(Columns, capacity: 500);
        var solver = new ElasticNetSolver();
        double[] row = new double[Columns];
        double squares = 0;

        // The first fit sizes the solver's buffers; after it, nothing in the loop allocates.
        for (int t = 0; t < Steps; t++)
        {
            for (int j = 0; j < Columns; j++) row[j] = random.NextDouble();
            double target = (2 * row[0]) + random.NextDouble();
            if (window.Count == window.Capacity)
                squares += Math.Pow(target - solver.ForNextCall(lambda: 0.02).FitPath(window).Predict(0, row), 2);
            window.Add(row, target);
        }

        Console.WriteLine($"one step ahead, the error is {Math.Sqrt(squares / (Steps - window.Capacity)):F2}");
    }
}
