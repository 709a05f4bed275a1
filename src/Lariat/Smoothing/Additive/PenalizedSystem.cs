namespace Lariat;

/// <summary>
/// The linear and penalised terms of an additive model, solved together: (A + S)β = b, where S is diagonal. The unknowns are the
/// intercept, the slope of each column, and then each block's directions.
/// </summary>
internal sealed class PenalizedSystem
{
    private readonly AdditiveRows _rows;
    private readonly Workspace _workspace;
    private readonly Matrix _gram, _factor;

    // The unknowns that no penalty reaches, less the slopes of columns that have none.
    private readonly int[] _unpenalized;
    private bool[]? _dependent;
    private bool _isInverted;
    private double _level;

    public PenalizedSystem(AdditiveRows rows, PenalizedTerm[] terms, Workspace workspace)
    {
        (_rows, Terms, _workspace, Linear) = (rows, terms, workspace, 1 + rows.X.Columns);
        Blocks = [.. terms.SelectMany(term => term.Blocks)];
        int size = Linear;
        foreach (PenalizedBlock block in Blocks)
        {
            block.Start = size;
            size += block.Size;
        }

        (_gram, _factor, Inverse, Solution) = (new(size + 1, size + 1), new(size, size), new(size, size), new double[size]);
        SlopedColumns = [.. rows.AllColumns.Except(terms.Where(term => !term.Term.HasSlopes)
            .SelectMany(term => Enumerable.Range(term.Term.FirstColumn, term.Term.Columns)))];
        _unpenalized = [0, .. SlopedColumns.Select(column => 1 + column), .. Blocks.SelectMany(block => Enumerable.Range(block.Start, block.Unpenalized))];
    }

    public PenalizedTerm[] Terms { get; }

    public PenalizedBlock[] Blocks { get; }

    /// <summary>The number of unknowns before the blocks.</summary>
    public int Linear { get; }

    /// <summary>The columns that enter linearly.</summary>
    public int[] SlopedColumns { get; }

    /// <summary>Which unknowns stay zero: the slopes of the other columns, and unpenalised ones that depend on earlier ones.</summary>
    public ReadOnlySpan<bool> Dependent => _dependent;

    /// <summary>The number of unpenalised unknowns that are estimated.</summary>
    public int Rank { get; private set; }

    public double[] Solution { get; }

    /// <summary>(A + S)⁻¹ as of the last <see cref="Invert"/>.</summary>
    public Matrix Inverse { get; }

    /// <summary>The weighted sum of squares of the response about its mean.</summary>
    public double TotalSquares => _gram[0, 0];

    /// <summary>The number of coefficients once the directions are turned back into basis functions.</summary>
    private int ExpandedSize => Linear + Blocks.Sum(block => block.Count);

    /// <summary>Reads the rows' weights and their response, which is left centred.</summary>
    public void Load()
    {
        using Workspace.Frame frame = _workspace.Enter();
        Span<double> response = _rows.Response;
        double weight = Vectors.Sum(_rows.Weights);
        Vectors.Add(-(_level = response[0] + (Vectors.SumAbout(response[0], response, _rows.Weights) / weight)), response, response);
        MatrixSpan raw = _workspace.Matrix(1 + ExpandedSize, 1 + ExpandedSize), half = _workspace.Matrix(raw.Rows, _gram.Columns);
        SplineGram.Compute(_rows, Array.ConvertAll(Terms, term => term.Rows), raw, _workspace);
        for (int j = 0, start = 1 + Linear; j < Blocks.Length; start += Blocks[j++].Count)
            Blocks[j].Prepare(raw.Slice(start, start, Blocks[j].Count, Blocks[j].Count), _workspace);
        Convert(raw, half, 1 + Linear, toSplines: false);
        Convert(half.Transpose(), _gram, 1 + Linear, toSplines: false);
        foreach (PenalizedBlock block in Blocks)
        {
            for (int k = 0, at = 1 + block.Start; k < block.Size; k++, at++) block.Information[k] = _gram[at, at] = Math.Max(0, _gram[at, at]);
        }

        _dependent ??= FindDependent();
        for (int k = 0; k < _dependent.Length; k++)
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
        _isInverted = false;
        Span<double> penalties = _workspace.Zeros(size);
        foreach (PenalizedBlock block in Blocks) block.AddPenalties(penalties[block.Unknowns]);
        for (int k = Linear; k < size; k++) _factor[k, k] += penalties[k];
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
        if (_isInverted) return;
        using Workspace.Frame frame = _workspace.Enter();
        int size = Solution.Length;
        MatrixSpan root = _workspace.Matrix(size, size);
        root.Clear();
        for (int k = 0; k < size; k++) root[k, k] = Dependent[k] ? 0 : 1;

        // L⁻¹ is lower triangular, so a panel of its columns, and of the inverse's, needs only the rows from the diagonal down.
        const int Panel = 96;
        for (int first = 0; first < size; first += Panel)
        {
            int rest = size - first;
            Triangular.SolveLower(_factor.View.Slice(first, first, rest, rest), root.Slice(first, first, rest, Math.Min(Panel, rest)), _workspace);
        }

        for (int first = 0; first < size; first += Panel)
        {
            int rest = size - first, width = Math.Min(Panel, rest);
            Products.Multiply(root.Slice(first, first, rest, width).Transpose(), root.Slice(first, 0, rest, first + width),
                Inverse.Span.Slice(first, 0, width, first + width), _workspace);
        }

        MatrixCopy.MirrorLower(Inverse);
        _isInverted = true;
    }

    /// <summary>The solution with the basis functions' coefficients in place of the directions.</summary>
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
        int start = Linear;
        foreach (PenalizedTerm term in Terms)
        {
            term.Rows.AddTo(coefficients.AsSpan(start, term.Rows.Basis.Count), links, _workspace);
            start += term.Rows.Basis.Count;
        }
    }

    /// <summary>Copies the first columns, and multiplies each block's by its transform or by the transpose of that.</summary>
    private void Convert(MatrixView source, MatrixSpan destination, int unchanged, bool toSplines)
    {
        source.Slice(0, 0, source.Rows, unchanged).CopyTo(destination.Slice(0, 0, source.Rows, unchanged));
        int from = unchanged, to = unchanged;
        foreach (PenalizedBlock block in Blocks)
        {
            MatrixView given = source.Slice(0, from, source.Rows, toSplines ? block.Size : block.Count);
            MatrixSpan converted = destination.Slice(0, to, source.Rows, toSplines ? block.Count : block.Size);
            if (block.Transform is not { } transform) given.CopyTo(converted);
            else Products.Multiply(given, toSplines ? transform.View.Transpose() : transform.View, converted, _workspace);
            from += given.Columns;
            to += converted.Columns;
        }
    }

    private bool[] FindDependent()
    {
        var factor = new Matrix(_unpenalized.Length, _unpenalized.Length);
        for (int j = 0; j < _unpenalized.Length; j++)
        {
            for (int i = j; i < _unpenalized.Length; i++) factor[i, j] = _gram[1 + _unpenalized[i], 1 + _unpenalized[j]];
        }

        SkippingCholesky.Factor(factor);
        bool[] dependent = new bool[Solution.Length];
        dependent.AsSpan(0, Linear).Fill(true);
        for (int j = 0; j < _unpenalized.Length; j++) dependent[_unpenalized[j]] = factor[j, j] == 0;
        Rank = _unpenalized.Count(k => !dependent[k]);
        return dependent;
    }
}
