namespace Lariat.Benchmarks;

/// <summary>Paths and ten-fold cross-validation on a reused solver.</summary>
public class PathBenchmarks
{
    private readonly Folds _folds = Folds.Random();
    private ElasticNetSolver _oneThread = null!, _twoThreads = null!;
    private Matrix _x = null!;
    private double[,] _byRows = null!;
    private double[] _y = [];

    [Params("500x20", "100000x200", "5000x1000", "200x20000")]
    public string Shape { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        int[] sizes = [.. Shape.Split('x').Select(int.Parse)];
        var random = new Random(1);
        _x = random.Matrix(sizes[0], sizes[1], 0.5);
        _byRows = _x.View.ToArray();
        (_y, _oneThread, _twoThreads) = (random.Response(_x), new(), new(new() { Threads = 2 }));
    }

    [Benchmark]
    public int Path() => _oneThread.FitPath(_x, _y).Points.Length;

    [Benchmark]
    public int PathFromRowMajor() => _oneThread.FitPath(_byRows, _y).Points.Length;

    [Benchmark]
    public int PathOnTwoThreads() => _twoThreads.FitPath(_x, _y).Points.Length;

    [Benchmark]
    public int CrossValidate() => _oneThread.CrossValidate(_x, _y, _folds).Best;

    [Benchmark]
    public int CrossValidateOnTwoThreads() => _twoThreads.CrossValidate(_x, _y, _folds).Best;
}

public class PredictBenchmarks
{
    private readonly LinearModel _linear = LinearModel.Of(1, new Random(1).Normals(20)),
        _logistic = LinearModel.Of(1, new Random(1).Normals(20), Family.Binomial);
    private readonly double[] _row = new Random(2).Normals(20);

    [Benchmark]
    public double Linear() => _linear.Predict(_row);

    [Benchmark]
    public double Logistic() => _logistic.Predict(_row);
}
