namespace Lariat;

/// <summary>
/// The linear and spline terms of an additive model, solved together: (A + S)β = b, where S is diagonal. The unknowns are the
/// intercept, the slope of each column, and then each spline's curved directions.
/// </summary>
internal sealed class PenalizedSystem
{
    private readonly AdditiveRows _rows;
    private readonly Workspace _workspace;
    private readonly Matrix _gram, _factor;
    private bool[]? _dependent;
    private double _level;

    public PenalizedSystem(AdditiveRows rows, SplineBlock[] blocks, Workspace workspace)
    {
        (_rows, Blocks, _workspace, Linear) = (rows, blocks, workspace, 1 + rows.X.Columns);
        int size = Linear + blocks.Sum(block => block.Size);
        (_gram, _factor, Inverse, Solution) = (new(size + 1, size + 1), new(size, size), new(size, size), new double[size]);
        Starts = [.. blocks.Select((_, j) => Linear + blocks.Take(j).Sum(block => block.Size))];
    }

    public SplineBlock[] Blocks { get; }

    /// <summary>The first unknown of each block.</summary>
    public int[] Starts { get; }

    /// <summary>The number of unknowns before the blocks.</summary>
    public int Linear { get; }

    /// <summary>Which of those depend on earlier ones, and so stay zero.</summary>
    public ReadOnlySpan<bool> Dependent => _dependent;

    public int Rank => Dependent.Count(false);

    public double[] Solution { get; }

    /// <summary>(A + S)⁻¹ as of the last <see cref="Invert"/>.</summary>
    public Matrix Inverse { get; }

    /// <summary>The weighted sum of squares of the response about its mean.</summary>
    public double TotalSquares => _gram[0, 0];

    /// <summary>The number of coefficients once the curved directions are turned back into B-splines.</summary>
    private int ExpandedSize => Solution.Length + (2 * Blocks.Length);

    /// <summary>Reads the rows' weights and their response, which is left centred.</summary>
    public void Load()
    {
        using Workspace.Frame frame = _workspace.Enter();
        Span<double> response = _rows.Response;
        double weight = Vectors.Sum(_rows.Weights);
        Vectors.Add(-(_level = response[0] + (Vectors.SumAbout(response[0], response, _rows.Weights) / weight)), response, response);
        MatrixSpan raw = _workspace.Matrix(1 + ExpandedSize, 1 + ExpandedSize), half = _workspace.Matrix(raw.Rows, _gram.Columns);
        SplineGram.Compute(_rows, Blocks, raw, _workspace);
        for (int j = 0, start = 1 + Linear; j < Blocks.Length; start += Blocks[j++].Count)
            Blocks[j].Diagonalize(raw.Slice(start, start, Blocks[j].Count, Blocks[j].Count), weight, _workspace);
        Convert(raw, half, 1 + Linear, toSplines: false);
        Convert(half.Transpose(), _gram, 1 + Linear, toSplines: false);
        for (int j = 0; j < Blocks.Length; j++)
        {
            for (int k = 0, at = 1 + Starts[j]; k < Blocks[j].Size; k++, at++) Blocks[j].Information[k] = _gram[at, at] = Math.Max(0, _gram[at, at]);
        }

        _dependent ??= FindDependent();
        for (int k = 0; k < Linear; k++)
        {
            for (int i = 0; i < _gram.Rows && _dependent[k]; i++) _gram[i, 1 + k] = _gram[1 + k, i] = i == 1 + k ? 1 : 0;
        }
    }

    /// <summary>Solves at the blocks' present λ. Returns the penalised sum of squares and log det(A + S).</summary>
    public (double Squares, double LogDeterminant) Solve()
    {
        _workspace.Cancellation.ThrowIfCancellationRequested();
        using Workspace.Frame frame = _workspace.Enter();
        int size = Solution.Length;
        _gram.View.Slice(1, 1, size, size).CopyTo(_factor);
        for (int j = 0; j < Blocks.Length; j++)
        {
            double lambda = Math.Exp(Blocks[j].LogLambda);
            for (int k = 0, at = Starts[j]; k < Blocks[j].Size; k++, at++) _factor[at, at] += lambda * Blocks[j].Penalties[k];
        }

        Span<double> floors = _workspace.Doubles(size), sides = _gram.Column(0)[1..];
        for (int k = 0; k < size; k++) floors[k] = 1e-15 * _factor[k, k];
        Cholesky.FactorWithFloor(_factor, floors, _workspace);
        sides.CopyTo(Solution);
        Cholesky.Solve(_factor, Solution);
        double squares = TotalSquares - Vectors.Dot(sides, Solution), logDeterminant = 0;
        for (int k = 0; k < size; k++) logDeterminant += 2 * Math.Log(_factor[k, k]);
        Solution[0] += _level;
        return (squares, logDeterminant);
    }

    public void Invert()
    {
        using Workspace.Frame frame = _workspace.Enter();
        MatrixSpan root = _workspace.Matrix(Solution.Length, Solution.Length);
        root.Clear();
        for (int k = 0; k < root.Rows; k++) root[k, k] = k < Linear && Dependent[k] ? 0 : 1;
        Triangular.SolveLower(_factor, root, _workspace);
        Products.Gram(root, Inverse, _workspace);
    }

    /// <summary>The solution with B-spline coefficients in place of the curved directions.</summary>
    public double[] Coefficients()
    {
        double[] coefficients = new double[ExpandedSize];
        Convert(MatrixView.RowMajor(Solution, 1, Solution.Length), MatrixSpan.RowMajor(coefficients, 1, ExpandedSize), Linear, toSplines: true);
        return coefficients;
    }

    /// <summary>The inverse in the terms of <see cref="Coefficients"/>.</summary>
    public Matrix Covariance()
    {
        using Workspace.Frame frame = _workspace.Enter();
        MatrixSpan half = _workspace.Matrix(Solution.Length, ExpandedSize);
        var covariance = new Matrix(ExpandedSize, ExpandedSize);
        Convert(Inverse, half, Linear, toSplines: true);
        Convert(half.Transpose(), covariance, Linear, toSplines: true);
        return covariance;
    }

    /// <summary>What these terms add to each row's link.</summary>
    public void Evaluate(Span<double> links)
    {
        double[] coefficients = Coefficients();
        links.Fill(coefficients[0] - _rows.AllColumns.Sum(j => coefficients[1 + j] * (_rows.Centres[j] - _rows.Shifts[j])));
        Passes.Combine(_rows.X, new(_rows.AllColumns, _rows.Shifts), coefficients.AsSpan(1, Linear - 1), links, _workspace);
        for (int j = 0, start = Linear; j < Blocks.Length; start += Blocks[j++].Count) Blocks[j].AddTo(coefficients.AsSpan(start, Blocks[j].Count), links);
    }

    /// <summary>Copies the first columns, and multiplies each block's by its transform or by the transpose of that.</summary>
    private void Convert(MatrixView source, MatrixSpan destination, int unchanged, bool toSplines)
    {
        source.Slice(0, 0, source.Rows, unchanged).CopyTo(destination.Slice(0, 0, source.Rows, unchanged));
        int from = unchanged, to = unchanged;
        foreach (SplineBlock block in Blocks)
        {
            MatrixView transform = toSplines ? block.Transform.View.Transpose() : block.Transform.View;
            Products.Multiply(source.Slice(0, from, source.Rows, transform.Rows), transform,
                destination.Slice(0, to, source.Rows, transform.Columns), _workspace);
            (from, to) = (from + transform.Rows, to + transform.Columns);
        }
    }

    private bool[] FindDependent()
    {
        var factor = new Matrix(_gram.View.Slice(1, 1, Linear, Linear));
        SkippingCholesky.Factor(factor);
        return [.. Enumerable.Range(0, Linear).Select(k => factor[k, k] == 0)];
    }
}
