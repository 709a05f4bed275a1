using Lariat;

namespace Examples;

internal static class Spline
{
    public static void Run()
    {
        var random = new Random(1);
        double[] x = [.. Enumerable.Range(0, 2000).Select(_ => 6 * random.NextDouble())];
        double[] y = [.. x.Select(at => Math.Sin(at) + (0.2 * (random.NextDouble() - 0.5)))];

        SplineModel spline = SmoothingSpline.Fit(x, y);
        Console.WriteLine($"at 1: value {spline.Evaluate(1):F2}, slope {spline.Evaluate(1, derivative: 1):F1}");
    }
}
