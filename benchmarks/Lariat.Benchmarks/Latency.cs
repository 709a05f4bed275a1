using System.Diagnostics;
using Lariat.Data;

namespace Lariat.Benchmarks;

/// <summary>Percentiles of single calls, which BenchmarkDotNet's averages over many calls would hide.</summary>
internal static class Latency
{
    private const int Window = 500, Columns = 20, Positions = 2000;

    // About twelve of the columns are then in use.
    private const double Lambda = 0.02;

    // One score is shorter than a reading of the clock, so scores are timed in runs.
    private const int ScoresPerSample = 32;

    public static void Report()
    {
        var random = new Random(1);
        Matrix x = random.Matrix(Window + Positions, Columns, 0.5);
        double[] y = random.Response(x), rows = [.. x.View.ToArray().Cast<double>()];
        var solver = new ElasticNetSolver();
        var squares = new LeastSquaresSolver(new() { LeaveOneOut = false });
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
        Measure("Refit those 500 rows at one λ", 20_000, 1, step =>
            solver.ForNextCall(Lambda).FitPath(At(step), y.AsSpan(step % Positions, Window)).Points.Length);
        Measure("Refit them by least squares", 20_000, 1, step => squares.Fit(At(step), y.AsSpan(step % Positions, Window)).Sigma);
        foreach (int capacity in (int[])[Window, 100 * Window]) MeasureWindow(capacity, random);
        foreach (int levels in (int[])[5, 1000]) MeasureScorer(levels, random);
    }

    private static void MeasureWindow(int capacity, Random random)
    {
        Matrix x = random.Matrix(3 * capacity, Columns, 0.5);
        (double[] y, Matrix byRows) = (random.Response(x), new(x.View.Transpose()));
        (RollingWindow window, ElasticNetSolver lasso, LeastSquaresSolver squares, int next) = (new(Columns, capacity), new(new() { Lambdas = [Lambda] }), new(), 0);
        RollingWindow Advanced()
        {
            next = (next + 1) % y.Length;
            window.Add(byRows.Column(next), y[next]);
            return window;
        }

        while (window.Count < capacity) Advanced();
        Measure(FormattableString.Invariant($"`RollingWindow` of {capacity:N0} rows: a step and a lasso at that λ"), 100_000, 1, _ => lasso.FitPath(Advanced()).Points.Length);
        Measure("The same with least squares", 100_000, 1, _ => squares.Fit(Advanced()).Sigma);
    }

    private static void MeasureScorer(int levels, Random random)
    {
        const int Rows = 5000;
        Person[] people = [.. Enumerable.Range(0, Rows).Select(row => new Person(random.Next(18, 80), 5e4 * Math.Exp(random.Normal()), $"town {row % levels}", row % 2 == 0 ? "f" : "m"))];
        var columns = new RecordColumns<Person> { { "age", one => one.Age }, { "income", one => one.Income }, { "town", one => one.Town }, { "sex", one => one.Sex } };
        Design design = Formula.Parse("~ ns(age, 4) + log(income) * sex + town").Bind(Table.FromRecords(people, columns)).Design;
        var model = new FormulaModel(LinearModel.Of(0, random.Normals(design.Columns)), design);
        (Scorer byName, Scorer<Person> byMember) = (model.CreateScorer([.. columns]), model.CreateScorer(columns));
        double Run(int step, Func<Person, double> score)
        {
            double sum = 0;
            for (int i = 0; i < ScoresPerSample; i++) sum += score(people[((step * ScoresPerSample) + i) % Rows]);
            return sum;
        }

        Func<Person, double> named = one => byName.Score([one.Age, one.Income, one.Town, one.Sex]), members = byMember.Score;
        Measure(FormattableString.Invariant($"Predict `{design.Formula}`, {levels:N0} towns, from a one-row table"), 5000, 1, step => people[step % Rows] is var one
            ? model.Predict(new(TableColumn.OfNumbers("age", new double[] { one.Age }), TableColumn.OfNumbers("income", new[] { one.Income }),
                TableColumn.OfText("town", [one.Town]), TableColumn.OfText("sex", [one.Sex]))).Fit[0] : 0);
        Measure("With a `Scorer`", 50_000, ScoresPerSample, step => Run(step % Rows, named));
        Measure("With a `Scorer<T>`", 50_000, ScoresPerSample, step => Run(step % Rows, members));
    }

    public static void Measure(string name, int samples, int calls, Func<int, double> call)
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
        Console.WriteLine($"| {name} | {Spell(nanoseconds[samples / 2])} | {Spell(nanoseconds[samples * 99 / 100])} | {Math.Ceiling((double)bytes / samples / calls)} B |");
    }

    private static string Spell(double nanoseconds) =>
        nanoseconds < 1000 ? FormattableString.Invariant($"{nanoseconds:F1} ns") : FormattableString.Invariant($"{nanoseconds / 1000:F1} µs");

    private sealed record Person(int Age, double Income, string Town, string Sex);
}
