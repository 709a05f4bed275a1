using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// A least-squares fit to some of the predictors, which enter and leave by orthogonal updates in O(columns × dimensions) each.
/// </summary>
/// <remarks>
/// The root is turned in place, which leaves it a root, so that its first <see cref="Size"/> dimensions span the members. What the
/// other dimensions hold of any variable is then its residual on the members. The inverse of the members' block is kept alongside.
/// </remarks>
internal sealed class SubsetFactor
{
    // A column that keeps less than 1e-7 of its length depends on the members, as in R's lm.
    private const double DependentSquare = 1e-14;

    private readonly Matrix _root;
    private readonly Matrix _inverse;
    private readonly int[] _members;
    private readonly double[] _floors;
    private readonly double[] _scratch;
    private readonly double[] _reflection;

    /// <summary>Starts with no members, and takes over the root.</summary>
    public SubsetFactor(CrossRoot data)
    {
        Matrix root = data.Root;
        int most = (int)Math.Min(data.Predictors, data.Dimensions);
        (_root, _inverse, _members) = (root, new(most, most), new int[most]);
        (_floors, _scratch, _reflection) = (new double[root.Rows], new double[root.Rows], new double[root.Columns]);
        RowSquares.Of(root, _floors);
        TotalSquares = _floors[Predictors];
        Vectors.Scale(DependentSquare, _floors);
    }

    public int Predictors => _root.Rows - 1;

    /// <summary>The most members that there can be.</summary>
    public int Capacity => _members.Length;

    public int Size { get; private set; }

    /// <summary>The predictors in the fit, in the order that they entered.</summary>
    public ReadOnlySpan<int> Members => _members.AsSpan(0, Size);

    /// <summary>The residual sum of squares with no members.</summary>
    public double TotalSquares { get; }

    /// <summary>A residual sum of squares below this is rounding, and must not look like an improvement.</summary>
    public double RoundingSquares => 1e-24 * TotalSquares;

    public double ResidualSquares
    {
        get
        {
            double sum = 0;
            for (int d = Size; d < _root.Columns; d++) sum += _root[Predictors, d] * _root[Predictors, d];
            return sum;
        }
    }

    /// <summary>W, with a row for each member, for which WWᵀ is the inverse of the members' cross-products.</summary>
    public MatrixView Inverse => _inverse.View.Slice(0, 0, Size, Size);

    /// <summary>Each variable's coordinates in the span of the members.</summary>
    public MatrixView Fitted => _root.View.Slice(0, 0, _root.Rows, Size);

    /// <summary>Each variable's residual on the members.</summary>
    public MatrixView Residuals => _root.View.Slice(0, Size, _root.Rows, _root.Columns - Size);

    /// <summary>Whether a predictor with a residual of this squared length adds anything.</summary>
    public bool IsIndependent(int column, double residualSquares) => residualSquares > _floors[column];

    /// <summary>Lets the latest members go, which costs nothing because the members' block is triangular.</summary>
    public void Truncate(int size) => Size = size;

    /// <summary>Starts again with those of the columns, in order, that do not depend on the ones before; returns the others.</summary>
    public int[] Restart(IEnumerable<int> columns, Workspace workspace)
    {
        Size = 0;
        return [.. columns.Where(column =>
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            return !TryAdd(column);
        })];
    }

    /// <summary>Makes the members those of some columns, given in increasing order, that are independent, by the fewest changes.</summary>
    public void MoveTo(int[] columns, Workspace workspace)
    {
        for (int k = Size - 1; k >= 0; k--)
        {
            if (Array.BinarySearch(columns, _members[k]) < 0) RemoveAt(k);
        }

        foreach (int column in columns)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            if (!Members.Contains(column)) TryAdd(column);
        }
    }

    /// <summary>Adds a predictor by one Householder reflection, unless it depends on the members.</summary>
    [MethodImpl(Simd.Hot)]
    public bool TryAdd(int column)
    {
        MatrixSpan rest = _root.Span.Slice(0, Size, _root.Rows, _root.Columns - Size);
        Span<double> v = _reflection.AsSpan(0, rest.Columns);
        for (int d = 0; d < v.Length; d++) v[d] = rest.At(column, d);
        double squares = Vectors.Dot(v, v);
        if (Size == Capacity || !IsIndependent(column, squares)) return false;

        // A triangular root ends in zeros, which the reflection need not touch.
        while (v[^1] == 0) v = v[..^1];
        double pivot = -Math.CopySign(Math.Sqrt(squares), v[0]);
        v[0] -= pivot;
        Products.Multiply(rest.Slice(0, 0, rest.Rows, v.Length), v, _scratch, 1 / (pivot * v[0]));
        for (int d = 0; d < v.Length; d++)
        {
            Vectors.AddScaled(v[d], _scratch, rest.Column(d));
            rest.At(column, d) = d == 0 ? pivot : 0;
        }

        Span<double> added = _inverse.Column(Size);
        Slopes(column, added[..Size]);
        Vectors.Scale(-1 / pivot, added[..Size]);
        for (int d = 0; d < Size; d++) _inverse[Size, d] = 0;
        added[Size] = 1 / pivot;
        _members[Size++] = column;
        return true;
    }

    /// <summary>Removes the member at a position, by Givens rotations that gather what it alone adds into the last dimension.</summary>
    [MethodImpl(Simd.Hot)]
    public void RemoveAt(int position)
    {
        for (int d = position; d < Size - 1; d++)
        {
            double here = _inverse[position, d], next = _inverse[position, d + 1], length = double.Hypot(here, next);
            Cholesky.Rotate(next / length, -here / length, _inverse.Column(d)[..Size], _inverse.Column(d + 1)[..Size]);
            Cholesky.Rotate(next / length, -here / length, _root.Column(d), _root.Column(d + 1));
            _root[_members[d + 1], d + 1] = 0;
        }

        for (int d = position; d < Size - 1; d++) _inverse.Column(d)[(position + 1)..Size].CopyTo(_inverse.Column(d)[position..]);
        Members[(position + 1)..].CopyTo(_members.AsSpan(position));
        Size--;
    }

    /// <summary>The slopes of a variable on the members; the response is variable <see cref="Predictors"/>.</summary>
    public void Slopes(int variable, Span<double> slopes)
    {
        for (int d = 0; d < Size; d++) _scratch[d] = _root[variable, d];
        Products.Multiply(Inverse, _scratch.AsSpan(0, Size), slopes);
    }

    /// <summary>Writes the response's slope on each member at that member's column.</summary>
    public void ScatterSlopes(Span<double> byColumn, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> slopes = workspace.Doubles(Size);
        Slopes(Predictors, slopes);
        for (int k = 0; k < Size; k++) byColumn[_members[k]] = slopes[k];
    }

    /// <summary>The members without which a predictor that depends on them would not.</summary>
    public int[] MembersBehind(int dependent)
    {
        double[] slopes = new double[Size], variances = new double[Size];
        Slopes(dependent, slopes);
        RowSquares.Of(Inverse, variances);
        return [.. Members.ToArray().Where((_, k) => IsIndependent(dependent, slopes[k] / variances[k] * slopes[k]))];
    }

    /// <summary>For a run of variables, the product of each one's residual with itself and with the response's.</summary>
    public void ResidualProducts(int first, Span<double> squares, Span<double> withResponse)
    {
        MatrixView residuals = Residuals.Slice(first, 0, squares.Length, Residuals.Columns);
        for (int d = 0; d < residuals.Columns; d++) _reflection[d] = _root[Predictors, Size + d];
        RowSquares.Of(residuals, squares);
        Products.Multiply(residuals, _reflection.AsSpan(0, residuals.Columns), withResponse);
    }

    /// <summary>The predictor from <paramref name="first"/> on whose entry lowers the residual sum of squares most; −1 if none is independent.</summary>
    [MethodImpl(Simd.Hot)]
    public int BestAddition(int first, Workspace workspace, out double gain)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> squares = workspace.Doubles(Predictors - first), products = workspace.Doubles(squares.Length);
        ResidualProducts(first, squares, products);
        int best = -1;
        gain = -1;
        for (int j = 0; j < squares.Length && Size < Capacity; j++)
        {
            double own = products[j] / squares[j] * products[j];
            if (own > gain && IsIndependent(first + j, squares[j])) (best, gain) = (first + j, own);
        }

        return best;
    }

    /// <summary>The position from <paramref name="first"/> on of the member whose removal raises the residual sum of squares least.</summary>
    public int BestRemoval(int first, Workspace workspace, out double loss)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> slopes = workspace.Doubles(Size), variances = workspace.Doubles(Size);
        Slopes(Predictors, slopes);
        RowSquares.Of(Inverse, variances);
        int best = first;
        loss = double.PositiveInfinity;
        for (int k = first; k < Size; k++)
        {
            double own = slopes[k] / variances[k] * slopes[k];
            if (own < loss) (best, loss) = (k, own);
        }

        return best;
    }
}
