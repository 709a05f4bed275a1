namespace Lariat.Benchmarks;

/// <summary>Time and memory as the rows grow a hundredfold, with errors from a t distribution on two degrees of freedom.</summary>
public class RobustBenchmarks
{
    private Matrix _x = null!;
    private double[] _y = null!;
    private double[] _tied = null!;

    [Params(10_000, 100_000, 1_000_000)]
    public int Rows { get; set; }

    [GlobalSetup]
    public void Simulate()
    {
        var random = new Random(1);
        _x = random.Matrix(Rows, 10, 0.5);
        _y = Array.ConvertAll(Simulated.Signal(_x), mean => mean + (random.Normal() / Math.Sqrt(-Math.Log(random.NextDouble()))));
        _tied = Array.ConvertAll(_y, value => Math.Round(value / 4));
    }

    [Benchmark]
    public RobustFit Huber() => RobustRegression.Fit(_x, _y);

    [Benchmark]
    public RobustFit Mm() => RobustRegression.Fit(_x, _y, new() { Method = RobustMethod.MM });

    [Benchmark]
    public RobustFit TrimmedSquares() => RobustRegression.Fit(_x, _y, new() { Method = RobustMethod.LeastTrimmedSquares });

    [Benchmark]
    public RobustFit MedianOfSquares() => RobustRegression.Fit(_x, _y, new() { Method = RobustMethod.LeastMedianOfSquares });

    [Benchmark]
    public QuantileSet Median() => QuantileRegression.Fit(_x, _y);

    [Benchmark]
    public QuantileSet MedianOfTies() => QuantileRegression.Fit(_x, _tied, new() { StandardErrors = false });

    [Benchmark]
    public QuantileSet LassoPath() => QuantileRegression.Fit(_x, _y, new() { Penalty = new() { LambdaCount = 20, LambdaRatio = 0.01 } });
}
