namespace Lariat.Benchmarks;

/// <summary>Batches of predictions, beside the kernel's own product on the same storage.</summary>
public class PredictionBenchmarks
{
    private const int Rows = 20_000, Columns = 100, Classes = 5, SparseColumns = 20_000, EntriesPerColumn = 50;

    private readonly Workspace _workspace = new();
    private readonly double[] _predictions = new double[Rows];
    private readonly Matrix _probabilities = new(Rows, Classes);
    private readonly Matrix _byColumns;
    private readonly Matrix _byRows;
    private readonly Matrix _slopes;
    private readonly SparseMatrix _sparse;
    private readonly ColumnMatrix _sparseBlock;
    private readonly LinearModel _line;
    private readonly LinearModel _wide;
    private readonly MultinomialModel _classes;

    public PredictionBenchmarks()
    {
        var random = new Random(1);
        (_byColumns, _slopes) = (random.Matrix(Rows, Columns), random.Matrix(Columns, Classes));
        (_byRows, _line, _wide) = (new(_byColumns.View.Transpose()), LinearModel.Of(0, random.Normals(Columns)), LinearModel.Of(0, random.Normals(SparseColumns)));
        double[] labels = [.. Enumerable.Range(0, Rows).Select(row => (double)(row % Classes))];
        _classes = ElasticNet.FitPath(_byColumns, labels, new() { Family = Family.Multinomial, Lambdas = [1e-4] }).MultinomialAt(0);

        const int Gap = Rows / EntriesPerColumn;
        int[] rows = [.. Enumerable.Range(0, SparseColumns * EntriesPerColumn).Select(entry => (entry % EntriesPerColumn * Gap) + random.Next(Gap))];
        _sparse = new(Rows, Enumerable.Range(0, SparseColumns + 1).Select(j => j * EntriesPerColumn).ToArray(), rows, random.Normals(rows.Length));
        _sparseBlock = new(ColumnBlock.Sparse(_sparse));
    }

    [Benchmark]
    public void ColumnMajor() => _line.Predict(_byColumns, _predictions);

    [Benchmark]
    public void RowMajor() => _line.Predict(_byRows.View.Transpose(), _predictions);

    [Benchmark]
    public void KernelDense() => Products.Multiply(_byColumns, _line.Coefficients, _predictions);

    [Benchmark]
    public void Sparse() => _wide.Predict(_sparse, _predictions);

    [Benchmark]
    public void SparseBlock() => _wide.Predict(_sparseBlock, _predictions);

    [Benchmark]
    public void KernelSparse() => _sparseBlock.Multiply(_wide.Coefficients, _predictions, _workspace);

    [Benchmark]
    public void Multinomial() => _classes.Predict(_byColumns, _probabilities);

    [Benchmark]
    public void KernelClasses() => Products.Multiply(_byColumns, _slopes, _probabilities, _workspace);

    /// <summary>The part of a softmax that no kernel can speed up, since a saved model must keep its bits.</summary>
    [Benchmark]
    public void Exponentials()
    {
        for (int k = 0; k < Classes; k++)
        {
            ReadOnlySpan<double> links = _byColumns.Column(k);
            for (int i = 0; i < Rows; i++) _predictions[i] = Math.Exp(links[i]);
        }
    }
}
