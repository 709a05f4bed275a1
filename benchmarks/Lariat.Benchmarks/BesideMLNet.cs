using System.Diagnostics;
using Lariat.ML;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace Lariat.Benchmarks;

/// <summary>Fits and scores in ML.NET's own pipeline, on one thread, with each trainer's held-out loss.</summary>
internal static class BesideMLNet
{
    private const int Rows = 100_000, Columns = 50, Runs = 3;

    public static void Report()
    {
        var random = new Random(1);
        Matrix x = random.Matrix(2 * Rows, Columns, 0.5);
        double[] signal = Simulated.Signal(x);
        Example[] all = [.. signal.Select((mean, i) => new Example
        {
            Features = [.. Enumerable.Range(0, Columns).Select(j => (float)x[i, j])],
            Amount = (float)(mean + random.Normal()),
            Label = random.NextDouble() < 1 / (1 + Math.Exp(-2 * mean)),
        })];
        var context = new MLContext(seed: 1);
        (IDataView training, IDataView test) = (context.Data.Cache(context.Data.LoadFromEnumerable(all[..Rows])), context.Data.LoadFromEnumerable(all[Rows..]));
        (BinaryClassificationCatalog.BinaryClassificationTrainers binary, RegressionCatalog.RegressionTrainers numeric) = (context.BinaryClassification.Trainers, context.Regression.Trainers);
        (string Name, bool IsBinary, IEstimator<ITransformer> Trainer)[] trainers =
        [
            ("Logistic: ML.NET's L-BFGS", true, binary.LbfgsLogisticRegression(new LbfgsLogisticRegressionBinaryTrainer.Options { NumberOfThreads = 1 })),
            ("ML.NET's SDCA", true, binary.SdcaLogisticRegression(new SdcaLogisticRegressionBinaryTrainer.Options { NumberOfThreads = 1 })),
            ("`Glm`", true, binary.Glm()),
            ("`ElasticNet` at one λ", true, binary.ElasticNet(new() { Lambdas = [1e-3] })),
            ("`ElasticNet`, 10 folds", true, binary.ElasticNet()),
            ("Least squares: ML.NET's SDCA", false, numeric.Sdca(new SdcaRegressionTrainer.Options { LabelColumnName = nameof(Example.Amount), NumberOfThreads = 1 })),
            ("`Glm`", false, numeric.Glm(labelColumnName: nameof(Example.Amount))),
            ("`ElasticNet`, 10 folds", false, numeric.ElasticNet(labelColumnName: nameof(Example.Amount))),
        ];

        Console.WriteLine("| Trainer | Fit | Held-out loss | `PredictionEngine`, a row |\n| --- | --: | --: | --: |");
        foreach ((string name, bool isBinary, IEstimator<ITransformer> trainer) in trainers)
        {
            ITransformer model = trainer.Fit(training);
            double fit = Fastest(() => trainer.Fit(training));
            IDataView scored = model.Transform(test);
            double loss = isBinary ? context.BinaryClassification.Evaluate(scored).LogLoss : context.Regression.Evaluate(scored, nameof(Example.Amount)).MeanSquaredError;
            using PredictionEngine<Example, Scored> engine = context.Model.CreatePredictionEngine<Example, Scored>(model);
            var result = new Scored();
            double score = Fastest(() => Array.ForEach(all, example => engine.Predict(example, ref result))) / all.Length;
            Console.WriteLine(FormattableString.Invariant($"| {name} | {1e3 * fit:F0} ms | {loss:F4} | {1e9 * score:F0} ns |"));
        }
    }

    private static double Fastest(Action work) => Enumerable.Range(0, Runs).Min(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    });

    private sealed class Example
    {
        [VectorType(Columns)]
        public float[] Features { get; set; } = [];

        public float Amount { get; set; }

        public bool Label { get; set; }
    }

    private sealed class Scored
    {
        public float Score { get; set; }
    }
}
