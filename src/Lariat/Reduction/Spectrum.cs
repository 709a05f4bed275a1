namespace Lariat;

/// <summary>
/// The leading part of X = U·diag(d)·Vᵀ for the predictors of a root. Only the factor on the shorter side is kept, so the memory is
/// O(min(n, p)²); the other follows from the root, which must not change meanwhile.
/// </summary>
internal sealed class Spectrum
{
    // The eigenvalues of a Gram matrix are off by 1e-16 of the largest. Below this fraction of it, the slower SVD is used.
    private const double SafeEigenvalue = 1e-6;
    private const double NegligibleValue = 1e-12;

    private readonly CrossRoot _data;
    private readonly double[] _values;
    private readonly Matrix? _right;
    private readonly Matrix? _left;

    /// <summary>Finds the components, up to <paramref name="wanted"/> of them.</summary>
    public Spectrum(CrossRoot data, int wanted, Workspace workspace)
    {
        _data = data;
        MatrixView x = data.X.View.Transpose();
        bool isWide = x.Columns > x.Rows;
        int size = Math.Min(x.Rows, x.Columns),
            count = (int)Math.Min(Math.Min(wanted, data.Dimensions), Math.Min(size, x.Columns - data.ConstantColumns().Length));
        double[] values = new double[size];
        var vectors = new Matrix(size, size);
        Products.Gram(isWide ? x.Transpose() : x, vectors, workspace);
        SymmetricEigen.Decompose(vectors, values, workspace);
        if (count > 0 && values[count - 1] < SafeEigenvalue * values[0])
        {
            _left = isWide ? null : new(x.Rows, size);
            Svd.Decompose(isWide ? x.Transpose() : x, values, _left is null ? default : _left.Span, vectors, workspace);
        }
        else
        {
            Vectors.SquareRoot(values, values);
        }

        // Independent columns of very different scales have tiny values that are real, and that the SVD finds accurately.
        double floor = data.IsWellConditioned ? 0 : NegligibleValue * values[0];
        while (count > 0 && !(values[count - 1] > floor)) count--;
        _values = values[..count];
        if (isWide) _left = vectors;
        else _right = vectors;
    }

    /// <summary>The number of components: the rank, unless fewer were wanted.</summary>
    public int Count => _values.Length;

    /// <summary>d, largest first.</summary>
    public ReadOnlySpan<double> Values => _values;

    /// <summary>Writes the block of V that starts at a predictor and at the first component.</summary>
    public void Directions(int first, MatrixSpan block, Workspace workspace)
    {
        if (_right is not null)
        {
            _right.View.Slice(first, 0, block.Rows, block.Columns).CopyTo(block);
            return;
        }

        Products.Multiply(_data.X.Slice(first, 0, block.Rows, _left!.Rows), _left.View.Slice(0, 0, _left.Rows, block.Columns), block, workspace);
        for (int k = 0; k < block.Columns; k++) Vectors.Scale(1 / _values[k], block.Column(k));
    }

    /// <summary>slopes ← V·amounts, where the amounts have a row for each component.</summary>
    public void Combine(MatrixView amounts, MatrixSpan slopes, Workspace workspace)
    {
        if (_right is not null)
        {
            Products.Multiply(_right.View.Slice(0, 0, _right.Rows, Count), amounts, slopes, workspace);
            return;
        }

        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan scaled = workspace.Matrix(Count, amounts.Columns), dual = workspace.Matrix(_left!.Rows, amounts.Columns);
        for (int c = 0; c < amounts.Columns; c++)
        {
            for (int k = 0; k < Count; k++) scaled[k, c] = amounts[k, c] / _values[k];
        }

        Products.Multiply(Left, scaled, dual, workspace);
        Products.Multiply(_data.X, dual, slopes, workspace);
    }

    /// <summary>U, if the data are wide: it then has a row for each row of positive weight.</summary>
    public bool TryGetRowScores(out MatrixView scores)
    {
        scores = _right is null ? Left : default;
        return _right is null;
    }

    /// <summary>Uᵀy, and the squared length of what the components leave of y.</summary>
    public double[] ProjectResponse(out double residualSquares)
    {
        double[] y = _data.Response(), projections = new double[Count];
        if (_left is not null)
        {
            Products.Multiply(Left.Transpose(), y, projections);
            Products.Multiply(Left, projections, y, -1, 1);
        }
        else
        {
            MatrixView right = _right!.View.Slice(0, 0, _right.Rows, Count);
            double[] byColumn = new double[right.Rows], amounts = new double[Count];
            Products.Multiply(_data.X, y, byColumn);
            Products.Multiply(right.Transpose(), byColumn, projections);
            for (int k = 0; k < Count; k++) amounts[k] = (projections[k] /= _values[k]) / _values[k];
            Products.Multiply(right, amounts, byColumn);
            Products.Multiply(_data.X.View.Transpose(), byColumn, y, -1, 1);
        }

        residualSquares = Count == _data.Dimensions ? 0 : Vectors.Dot(y, y);
        return projections;
    }

    private MatrixView Left => _left!.View.Slice(0, 0, _left.Rows, Count);
}
