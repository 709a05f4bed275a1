using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Lariat.Benchmarks;

/// <summary>Each kernel beside OpenBLAS and Math.NET's managed code, all on one thread. Factorisations include a copy of their input.</summary>
public class KernelBenchmarks
{
    private readonly Workspace _workspace = new();
    private Action _lariat = null!, _openBlas = null!, _mathNet = null!;

    [Params("GEMM 600", "SYRK 20000x200", "SYRK 2000x800", "GEMV 1000x1000", "GEMV' 1000x1000", "Cholesky 1000", "QR 20000x100")]
    public string Kernel { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        MathNet.Numerics.Control.UseSingleThread();
        int[] sizes = [.. Kernel.Split(' ')[1].Split('x').Select(int.Parse)];
        var random = new Random(1);
        Matrix a = random.Matrix(sizes[0], sizes[^1]), b = random.Matrix(a.Columns, a.Columns),
            square = new(a.Columns, a.Columns), copy = new(a.Rows, a.Columns);
        double[] x = random.Normals(a.Columns), y = new double[a.Rows], work = new double[256 * a.Columns];
        int[] order = new int[a.Columns];
        Products.Gram(a, b, _workspace);
        Matrix<double> theirs = Matrix<double>.Build.DenseOfArray(a.View.ToArray()), gram = Matrix<double>.Build.DenseOfArray(b.View.ToArray());
        Vector<double> vector = Vector<double>.Build.Dense(x);
        Matrix Fresh(Matrix source)
        {
            source.View.CopyTo(copy);
            return copy;
        }

        Action[] runs = Kernel.Split(' ')[0] switch
        {
            "GEMM" => [() => Products.Multiply(a, b, square, _workspace), () => OpenBlas.Gemm(a, b, square), () => theirs.Multiply(gram)],
            "SYRK" => [() => Products.Gram(a, square, _workspace), () => OpenBlas.Syrk(a, square), () => theirs.TransposeThisAndMultiply(theirs)],
            "GEMV" => [() => Products.Multiply(a, x, y), () => OpenBlas.Gemv(a, false, x, y), () => theirs.Multiply(vector)],
            "GEMV'" => [() => Products.Multiply(a.View.Transpose(), x, y), () => OpenBlas.Gemv(a, true, x, y), () => theirs.TransposeThisAndMultiply(vector)],
            "Cholesky" => [() => Cholesky.TryFactor(Fresh(b), _workspace), () => _ = OpenBlas.Cholesky(Fresh(b)), () => gram.Cholesky()],
            _ => [() => Householder.Factor(Fresh(a), x, order, _workspace), () => _ = OpenBlas.Qr(Fresh(a), x, work), () => theirs.QR(QRMethod.Thin)],
        };
        (_lariat, _openBlas, _mathNet) = (runs[0], runs[1], runs[2]);
    }

    [Benchmark(Baseline = true)]
    public void OpenBlasOneThread() => _openBlas();

    [Benchmark]
    public void Lariat() => _lariat();

    [Benchmark]
    public void MathNetManaged() => _mathNet();
}
