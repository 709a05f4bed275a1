using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Tries every one or two of some columns as an addition to a factor's members, from the cross-products of their residuals. Those
/// come from a matrix product, a block of columns at a time, which is far cheaper than an update of the factor for each column.
/// </summary>
internal readonly ref struct PairScan
{
    private const int Block = 96;

    // A pair that leaves less than this of a column is too nearly dependent for cross-products.
    private const double SafeFraction = 1e-5;

    private readonly SubsetFactor _factor;
    private readonly BestSubsets _best;
    private readonly Workspace _workspace;
    private readonly ReadOnlySpan<int> _free;
    private readonly Span<double> _squares;
    private readonly Span<double> _withResponse;
    private readonly MatrixSpan _cross;

    /// <summary>Takes its memory from the workspace's current scope.</summary>
    public PairScan(SubsetFactor factor, BestSubsets best, ReadOnlySpan<int> free, Workspace workspace)
    {
        (_factor, _best, _workspace) = (factor, best, workspace);
        _free = free;
        _squares = workspace.Doubles(factor.Predictors + 1);
        _withResponse = workspace.Doubles(factor.Predictors + 1);
        _cross = workspace.Matrix(free.Length, Math.Min(Block, free.Length));
        factor.ResidualProducts(0, _squares, _withResponse);
    }

    /// <summary>Offers column i alone and with each later one; i must count up from 0. False if that needs an update of the factor.</summary>
    [MethodImpl(Simd.Hot)]
    public bool TryOffer(int i)
    {
        if (i % Block == 0) Multiply(i);
        int first = _free[i], partner = -1;
        if (!_factor.IsIndependent(first, _squares[first])) return true;
        ReadOnlySpan<double> cross = _cross.Column(i % Block);
        double reciprocal = 1 / _squares[first], product = _withResponse[first], left = _squares[^1] - (product * reciprocal * product), gain = -1;
        for (int k = i + 1; k < _free.Length; k++)
        {
            int second = _free[k];
            if (!_factor.IsIndependent(second, _squares[second])) continue;
            double ratio = cross[k] * reciprocal, squares = _squares[second] - (ratio * cross[k]), withResponse = _withResponse[second] - (ratio * product);
            if (squares < SafeFraction * _squares[second] || !_factor.IsIndependent(second, squares)) return false;
            if (withResponse / squares * withResponse is var own && own > gain) (partner, gain) = (second, own);
        }

        if (left - Math.Max(gain, 0) < SafeFraction * _squares[^1]) return false;
        _best.Offer(left, _factor.Members, [first]);
        if (partner >= 0) _best.Offer(left - gain, _factor.Members, [first, partner]);
        return true;
    }

    private void Multiply(int start)
    {
        MatrixView residuals = _factor.Residuals.Transpose();
        ReadOnlySpan<int> later = _free[start..], block = later[..Math.Min(Block, later.Length)];
        MatrixSpan cross = _cross.Slice(start, 0, later.Length, block.Length);
        cross.Clear();
        BlockedProduct.Add(1, new Operand(residuals) { ColumnList = later }, new Operand(residuals) { ColumnList = block }, cross, _workspace);
    }
}
