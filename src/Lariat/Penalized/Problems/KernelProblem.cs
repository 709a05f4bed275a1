using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Gaussian ridge on wide data, solved over the rows instead of the columns. With Z the standardised columns, D their ridge weights
/// and K = ZD⁻¹Zᵀ, the solution is β = D⁻¹Zᵀa where W(y − Ka) = λa. One eigendecomposition of √W·K·√W serves every λ.
/// </summary>
internal sealed class KernelProblem(PathData data) : RowProblem(data)
{
    private const int ColumnsPerBlock = 256;

    private readonly GrowingSquare _kernel = new();
    private readonly GrowingSquare _basis = new();
    private double[] _eigenvalues = [];
    private double[] _response = [];
    private double[] _duals = [];
    private double[] _gains = [];
    private double _largestUnit;
    private double _largestStrictness;
    private double _largestSlope;
    private double _loss;
    private double _nullLoss;

    public override double DevianceRatio => _nullLoss > 0 ? 1 - (_loss / _nullLoss) : 0;

    public override double NullDeviance => 2 * _nullLoss;

    protected override double Violation => _largestUnit * _largestSlope;

    protected override double Excess => _largestStrictness * _largestSlope;

    [MethodImpl(Simd.Hot)]
    public override int WriteCoefficients(PathStore path, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> coefficients = ProjectAll(_duals, workspace);
        Vectors.Multiply(coefficients, _gains.AsSpan(0, Data.Columns), coefficients);
        for (int j = 0; j < coefficients.Length; j++)
        {
            if (coefficients[j] != 0) path.Add(j, coefficients[j]);
        }

        path.NextIntercepts[0] = Rows.Shifts[0] - Vectors.Dot(coefficients, Scales.Centres);
        return path.NextColumnsInUse(workspace);
    }

    [MethodImpl(Simd.Hot)]
    protected override void Load(Moments? moments, in Fold fold, Workspace workspace)
    {
        int n = Data.Rows;
        base.Load(moments, fold, workspace);
        _nullLoss = Rows.Evaluate(0, n);
        BuildKernel(workspace);

        using Workspace.Frame frame = workspace.Enter();
        Span<double> roots = workspace.Doubles(n), centred = workspace.Doubles(n);
        _basis.Clear(n);
        _basis.Resize(n);
        MatrixSpan weighted = _basis.Span;
        Vectors.SquareRoot(Rows.Weights, roots);
        for (int j = 0; j < n; j++)
        {
            Vectors.Multiply(_kernel.Span.Column(j), roots, weighted.Column(j));
            Vectors.Scale(roots[j], weighted.Column(j));
        }

        SymmetricEigen.Decompose(weighted, Buffers.Sized(ref _eigenvalues, n), workspace);
        for (int j = 0; j < n; j++) Vectors.Multiply(_basis.Span.Column(j), roots, _basis.Span.Column(j));
        Vectors.Add(-Rows.Shifts[0], Data.Response, centred);
        Products.Multiply(_basis.Span.Transpose(), centred, Buffers.Sized(ref _response, n));
    }

    protected override double FitUnpenalized(Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> pulls = ProjectAll(Rows.Residuals, workspace);
        double largest = 0;
        for (int j = 0; j < pulls.Length; j++) largest = Math.Max(largest, Math.Abs(pulls[j]) * Scales.InverseScales[j] / Scales.Lasso(j));
        return largest;
    }

    [MethodImpl(Simd.Hot)]
    protected override bool Converge(double target, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int n = Data.Rows;
        Span<double> scratch = workspace.Doubles(n), duals = Buffers.Sized(ref _duals, n);
        double lambda = Set.RidgeStrength, largest = Vectors.MaxAbs(_eigenvalues.AsSpan(0, n)), squares = 0;

        // Directions that no column reaches change no coefficient; leaving them out keeps the duals finite as λ goes to 0.
        for (int k = 0; k < n; k++) scratch[k] = _eigenvalues[k] + lambda > n * Rounding * largest ? _response[k] / (_eigenvalues[k] + lambda) : 0;
        double noise = n * Rounding * (Rows.ResidualSize + (largest * Vectors.Norm(scratch)));
        Products.Multiply(_basis.Span, scratch, duals);
        Products.Multiply(_kernel.Span, duals, Rows.Links[..n]);
        _loss = Rows.Evaluate(0, n);

        // Column j's slope is zⱼᵀ(W(y − Ka) − λa), and zⱼ has length 1 under W, so the length of that vector bounds them all.
        Vectors.AddScaled(-lambda, duals, Rows.Residuals[..n], scratch);
        for (int i = 0; i < n; i++) squares += Rows.Weights[i] > 0 ? scratch[i] * scratch[i] / Rows.Weights[i] : 0;
        _largestSlope = Math.Sqrt(squares);
        return Excess <= target || _largestSlope <= noise;
    }

    private Span<double> ProjectAll(ReadOnlySpan<double> rows, Workspace workspace)
    {
        Span<double> products = workspace.Doubles(Data.Columns);
        Scales.Project(Data.X, ChosenColumns.All(Data.Columns, [], workspace).Columns, rows[..Data.Rows], products, workspace);
        return products;
    }

    [MethodImpl(Simd.Hot)]
    private void BuildKernel(Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ColumnMatrix x = Data.X;
        MatrixSpan block = workspace.Matrix(x.Rows, ColumnsPerBlock);
        Buffers.Sized(ref _gains, x.Columns);
        _kernel.Clear(x.Rows);
        _kernel.Resize(x.Rows);
        _kernel.Span.Clear();
        (_largestUnit, _largestStrictness) = (0, 0);
        for (int first = 0; first < x.Columns; first += ColumnsPerBlock)
        {
            int count = Math.Min(ColumnsPerBlock, x.Columns - first);
            for (int k = 0, j = first; k < count; k++, j++)
            {
                Coordinate coordinate = Scales.CoordinateOf(j);
                double inverse = Scales.InverseScales[j];
                _gains[j] = inverse > 0 ? inverse * inverse / coordinate.Ridge : 0;
                _largestUnit = Math.Max(_largestUnit, coordinate.Unit);
                _largestStrictness = Math.Max(_largestStrictness, coordinate.Strictness);
                x.Read(j, Scales.Centres[j], new(0, x.Rows), block.Column(k));
                Vectors.Scale(Math.Sqrt(_gains[j]), block.Column(k));
            }

            BlockedProduct.AddGram(1, block.View.Slice(0, 0, x.Rows, count).Transpose(), _kernel.Span, workspace);
        }

        MatrixCopy.MirrorLower(_kernel.Span);
    }
}
