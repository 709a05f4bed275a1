namespace Lariat.Benchmarks;

/// <summary>Time and memory should both grow tenfold with the rows.</summary>
public class SmoothingGrowthBenchmarks
{
    private Curves _one = null!, _five = null!;

    [Params(100_000, 1_000_000)]
    public int Rows { get; set; }

    [GlobalSetup]
    public void Setup() => (_one, _five) = (new(Rows, 1), new(Rows, 5));

    [Benchmark]
    public SplineModel AllKnotsSpline() => SmoothingSpline.Fit(_one.X.Column(0), _one.Y, new() { Knots = SplineOptions.AllKnots, Lambda = 1e-6 * Rows });

    [Benchmark]
    public LocalModel InterpolatedLoess() => LocalRegression.Fit(_one.X, _one.Y, new() { Span = 0.3, Surface = LocalSurface.Interpolated });

    [Benchmark]
    public AdditiveFit FiveTermAdditiveModel() => Additive.Fit(_five.X, _five.Y, [.. Enumerable.Range(0, 5).Select(column => new SplineTerm(column))]);
}

/// <summary>What a service does in its hot path.</summary>
public class SmoothingLatencyBenchmarks
{
    private readonly Curves _window = new(500, 1), _sample = new(5000, 1), _five = new(5000, 5);
    private readonly SplineSolver _byLambda = new(new() { Lambda = 1e-3 }), _byGcv = new();
    private readonly double[] _row = [0.1, 0.3, 0.5, 0.7, 0.9];
    private SplineModel _spline = null!;
    private AdditiveModel _additive = null!;

    [GlobalSetup]
    public void Setup()
    {
        _spline = SmoothingSpline.Fit(_sample.X.Column(0), _sample.Y);
        _additive = Additive.Fit(_five.X, _five.Y, [.. Enumerable.Range(0, 5).Select(column => new SplineTerm(column))]).Model;
    }

    [Benchmark]
    public double RefitSplineAtLambda() => _byLambda.Fit(_window.X.Column(0), _window.Y).Summary.Gcv;

    [Benchmark]
    public double RefitSplineByGcv() => _byGcv.Fit(_window.X.Column(0), _window.Y).Summary.Gcv;

    [Benchmark]
    public double EvaluateSpline() => _spline.Evaluate(_row[1]);

    [Benchmark]
    public double EvaluateAdditiveModel() => _additive.Predict(_row);

    [Benchmark]
    public LocalModel DirectLoess() => LocalRegression.Fit(_sample.X, _sample.Y, new() { Span = 0.3 });
}

/// <summary>Uniform columns, and the sum of a sine wave in each plus noise.</summary>
internal sealed class Curves
{
    public Curves(int rows, int columns)
    {
        var random = new Random(1);
        X = new(MatrixView.ColumnMajor(random.Uniforms(rows * columns), rows, columns));
        Y = [.. Enumerable.Range(0, rows).Select(i => Enumerable.Range(0, columns).Sum(j => Math.Sin(6 * X[i, j])) + (0.5 * random.Normal()))];
    }

    public Matrix X { get; }

    public double[] Y { get; }
}
