using System.Diagnostics;

namespace Lariat.Benchmarks;

/// <summary>Percentiles of single calls, which BenchmarkDotNet's averages over many calls would hide.</summary>
internal static class Latency
{
    private const int Window = 500, Columns = 20, Positions = 2000;

    // One score is shorter than a reading of the clock, so scores are timed in runs.
    private const int ScoresPerSample = 32;

    public static void Report()
    {
        var random = new Random(1);
        Matrix x = random.Matrix(Window + Positions, Columns, 0.5);
        double[] y = random.Response(x), rows = [.. x.View.ToArray().Cast<double>()];
        var solver = new ElasticNetSolver();
        LinearModel model = ElasticNet.FitPath(x, y).At(50);
        Folds folds = Folds.Random();
        MatrixView At(int step) => MatrixView.RowMajor(rows.AsSpan(step % Positions * Columns), Window, Columns);

        Console.WriteLine("| Call | Median | 99th percentile | Allocated |\n| --- | --: | --: | --: |");
        Measure("Score a 20-term linear model", 200_000, ScoresPerSample, step =>
        {
            double sum = 0;
            for (int i = 0; i < ScoresPerSample; i++) sum += model.Predict(rows.AsSpan(((step % Positions) + i) * Columns, Columns));
            return sum;
        });
        Measure("Refit a 500 × 20 lasso path on a rolling window", 20_000, 1, step =>
            solver.FitPath(At(step), y.AsSpan(step % Positions, Window)).Points.Length);
        Measure("Cross-validate it on 10 folds", 3000, 1, step => solver.CrossValidate(At(step), y.AsSpan(step % Positions, Window), folds).Best);
    }

    private static void Measure(string name, int samples, int calls, Func<int, double> call)
    {
        double[] nanoseconds = new double[samples];
        for (long start = Stopwatch.GetTimestamp(), step = 0; Stopwatch.GetElapsedTime(start).TotalSeconds < 1; step++) call((int)step);
        long bytes = GC.GetAllocatedBytesForCurrentThread();
        for (int step = 0; step < samples; step++)
        {
            long start = Stopwatch.GetTimestamp();
            call(step);
            nanoseconds[step] = 1e9 * (Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency / calls;
        }

        bytes = GC.GetAllocatedBytesForCurrentThread() - bytes;
        Array.Sort(nanoseconds);
        Console.WriteLine($"| {name} | {Spell(nanoseconds[samples / 2])} | {Spell(nanoseconds[samples * 99 / 100])} | {bytes} B |");
    }

    private static string Spell(double nanoseconds) =>
        nanoseconds < 1000 ? FormattableString.Invariant($"{nanoseconds:F1} ns") : FormattableString.Invariant($"{nanoseconds / 1000:F0} µs");
}
