using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Lariat.Benchmarks;

/// <summary>Whole fits in a reused solver. Strong correlation sends least squares to QR.</summary>
public class LinearBenchmarks
{
    private readonly LeastSquaresSolver _leastSquares = new();
    private readonly LeastSquaresSolver _tableOnly = new(new() { LeaveOneOut = false });
    private readonly GlmSolver _logistic = new(new() { Family = Family.Binomial });
    private Matrix _x = null!;
    private double[] _y = [];
    private double[] _classes = [];

    [Params(500, 100_000)]
    public int Rows { get; set; }

    [Params(0.5, 0.99999)]
    public double Correlation { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        _x = random.Matrix(Rows, Rows > 1000 ? 50 : 20, Correlation);
        _y = random.Response(_x);
        _classes = Array.ConvertAll(_y, value => value > 0 ? 1.0 : 0);
    }

    [Benchmark]
    public double LeastSquares() => _leastSquares.Fit(_x, _y).Deviance;

    [Benchmark]
    public double LeastSquaresWithoutLeaveOneOut() => _tableOnly.Fit(_x, _y).Deviance;

    [Benchmark]
    public double Logistic() => _logistic.Fit(_x, _classes).Deviance;
}

/// <summary>QR and the SVD beside Math.NET's managed code.</summary>
public class OrthogonalFactorBenchmarks
{
    private readonly Workspace _workspace = new();
    private readonly Matrix _tall = new Random(1).Matrix(10_000, 100, 0.5);
    private readonly Matrix _square = new Random(1).Matrix(300, 300, 0.5);
    private readonly Matrix _copy = new(10_000, 100);
    private readonly Matrix _r = new(100, 100);
    private readonly Matrix _u = new(300, 300);
    private readonly Matrix _v = new(300, 300);
    private readonly double[] _values = new double[300];
    private readonly int[] _order = new int[100];
    private readonly Matrix<double> _peerTall;
    private readonly Matrix<double> _peerSquare;

    public OrthogonalFactorBenchmarks()
    {
        MathNet.Numerics.Control.UseSingleThread();
        (_peerTall, _peerSquare) = (CreateMatrix.DenseOfArray(_tall.View.ToArray()), CreateMatrix.DenseOfArray(_square.View.ToArray()));
    }

    [Benchmark]
    public void QrByRowBlocks() => Householder.Triangle(_tall, _r, _workspace);

    [Benchmark]
    public int QrInPlace()
    {
        _tall.View.CopyTo(_copy);
        return Householder.Factor(_copy, _values.AsSpan(0, 100), _order, _workspace);
    }

    [Benchmark]
    public object QrMathNet() => _peerTall.QR(QRMethod.Thin);

    [Benchmark]
    public void SvdLariat() => Svd.Decompose(_square, _values, _u, _v, _workspace);

    [Benchmark]
    public object SvdMathNet() => _peerSquare.Svd();
}
