namespace Lariat;

/// <summary>Least-squares models of whole terms. A neighbour is read off the current factor, and a move updates it.</summary>
internal sealed class LeastSquaresTerms(CrossRoot data, ColumnGroup[] terms, double logWeights, Workspace workspace) : ITermModels
{
    private readonly SubsetFactor _factor = new(data);
    private readonly GaussianCriteria _criteria = new(data.Rows, logWeights);
    private bool _hasDependentColumns;

    public bool Converged => true;

    public StepModel Start(bool[] isIn) => MoveTo(isIn);

    public StepModel?[] Neighbours(bool[] isIn, int[] moved)
    {
        MoveTo(isIn);
        return Array.ConvertAll(moved, term =>
            (StepModel?)(!isIn[term] ? With(terms[term]) : _hasDependentColumns ? ByMoving(isIn, term) : Without(terms[term])));
    }

    /// <summary>Writes the slopes of some columns, in increasing order, among zeros.</summary>
    public void Slopes(int[] columns, Span<double> slopes)
    {
        _factor.MoveTo(columns, workspace);
        _factor.ScatterSlopes(slopes, workspace);
    }

    private StepModel MoveTo(bool[] isIn)
    {
        int[] columns = [.. terms.Where((_, term) => isIn[term]).SelectMany(term => term.Columns)];
        _factor.MoveTo(columns, workspace);
        _hasDependentColumns = _factor.Size < columns.Length;
        return Describe(_factor.ResidualSquares, _factor.Size);
    }

    private StepModel With(ColumnGroup term)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixView residuals = _factor.Residuals.Transpose();
        MatrixSpan block = workspace.Matrix(residuals.Rows, term.Count + 1);
        residuals.Slice(0, term.First, block.Rows, term.Count).CopyTo(block.Slice(0, 0, block.Rows, term.Count));
        residuals.Slice(0, _factor.Predictors, block.Rows, 1).CopyTo(block.Slice(0, term.Count, block.Rows, 1));
        (int rank, _, double left) = Project(block, term);
        return Describe(left, _factor.Size + rank);
    }

    /// <summary>The term's rows of the inverse span what it adds to the other members.</summary>
    private StepModel Without(ColumnGroup term)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan block = workspace.Matrix(_factor.Size, term.Count + 1);
        for (int k = 0; k < term.Count; k++)
            _factor.Inverse.Transpose().Slice(0, _factor.Members.IndexOf(term.First + k), block.Rows, 1).CopyTo(block.Slice(0, k, block.Rows, 1));
        _factor.Fitted.Transpose().Slice(0, _factor.Predictors, block.Rows, 1).CopyTo(block.Slice(0, term.Count, block.Rows, 1));
        return Describe(_factor.ResidualSquares + Project(block, null).Explained, _factor.Size - term.Count);
    }

    /// <summary>A column that was dependent may enter in the place of the term.</summary>
    private StepModel ByMoving(bool[] isIn, int term)
    {
        StepModel model = MoveTo([.. isIn.Select((own, other) => own && other != term)]);
        MoveTo(isIn);
        return model;
    }

    /// <summary>Splits the last column between the span of the others and the rest. Given their term, it passes over dependent ones.</summary>
    private (int Rank, double Explained, double Left) Project(MatrixSpan block, ColumnGroup? term)
    {
        Span<double> components = workspace.Zeros(block.Columns);
        int rank = 0;
        for (int k = 0; ; k++)
        {
            components.Clear();
            double length = GramSchmidt.Orthogonalize(block.Slice(0, 0, block.Rows, rank), block.Column(k), components[..rank],
                GramSchmidtMethod.Reorthogonalized, workspace);
            if (k == block.Columns - 1) return (rank, Vectors.Dot(components, components), length * length);
            if (term is null || _factor.IsIndependent(term.First + k, length * length)) Vectors.Scale(1 / length, block.Column(k), block.Column(rank++));
        }
    }

    private StepModel Describe(double squares, int rank)
    {
        long degrees = data.Dimensions - rank;
        squares = Math.Max(squares, _factor.RoundingSquares);
        return new(squares, degrees, _criteria.Penalized(squares, data.Rows - degrees, 2),
            _criteria.Penalized(squares, data.Rows - degrees, Math.Log(data.Rows)));
    }
}
