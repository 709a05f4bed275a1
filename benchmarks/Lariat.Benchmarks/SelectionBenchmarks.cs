using MathNet.Numerics.LinearAlgebra;

namespace Lariat.Benchmarks;

/// <summary>Whole searches of 1,000 rows, the reading of the data included.</summary>
public class SelectionBenchmarks
{
    private Matrix _x = null!;
    private double[] _y = [];

    [Params(20, 40)]
    public int Columns { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        _x = random.Matrix(1000, Columns, 0.5);
        _y = random.Response(_x);
    }

    [Benchmark]
    public SubsetPath Exhaustive() => Subsets.Fit(_x, _y);

    [Benchmark]
    public SubsetPath HybridTenFolds() => Subsets.CrossValidate(_x, _y, Folds.Random(), new() { Method = SubsetMethod.Hybrid });

    [Benchmark]
    public StepwisePath Step() => Stepwise.Fit(_x, _y);

    [Benchmark]
    public CollinearityReport Diagnose() => Collinearity.Diagnose(_x);
}

/// <summary>Whole fits to tall and to wide data.</summary>
public class ReductionBenchmarks
{
    private Matrix _x = null!;
    private double[] _y = [];

    [Params(10_000, 200)]
    public int Rows { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        _x = random.Matrix(Rows, 3_000_000 / Rows, 0.5);
        _y = random.Response(_x);
    }

    [Benchmark]
    public PrincipalComponents PrincipalComponents() => Pca.Fit(_x);

    [Benchmark]
    public RidgePath RidgeWithLeaveOneOut() => Ridge.Fit(_x, _y);

    [Benchmark]
    public ComponentPath PlsTenFolds() => ComponentRegression.CrossValidate(_x, _y, Folds.Random(), new() { Components = 20 });

    [Benchmark]
    public ComponentPath PcrTenFolds() =>
        ComponentRegression.CrossValidate(_x, _y, Folds.Random(), new() { Components = 20, Method = ComponentMethod.PrincipalComponents });
}

/// <summary>Every eigenvalue and eigenvector of a Gram matrix, beside Math.NET's managed code.</summary>
public class EigenBenchmarks
{
    private readonly Workspace _workspace = new();
    private Matrix _gram = null!;
    private Matrix _vectors = null!;
    private Matrix<double> _peer = null!;
    private double[] _values = [];

    [Params(50, 500)]
    public int Size { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        (_gram, _vectors, _values) = (new(Size, Size), new(Size, Size), new double[Size]);
        Products.Gram(new Random(1).Matrix(3 * Size, Size, 0.5), _gram, _workspace);
        _peer = Matrix<double>.Build.DenseOfArray(_gram.View.ToArray());
    }

    [Benchmark(Baseline = true)]
    public object MathNet() => _peer.Evd(Symmetricity.Symmetric);

    [Benchmark]
    public void Lariat()
    {
        _gram.View.CopyTo(_vectors);
        SymmetricEigen.Decompose(_vectors, _values, _workspace);
    }
}
