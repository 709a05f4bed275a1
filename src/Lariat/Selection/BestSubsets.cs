namespace Lariat;

/// <summary>The best subset of each size that a search has met so far.</summary>
internal sealed class BestSubsets
{
    private readonly int[]?[] _columns;
    private readonly double[] _toBeat;
    private readonly double _margin;

    /// <summary>A subset must win by more than the margin: to tell exact fits apart by their rounding would take a search of them all.</summary>
    public BestSubsets(int largest, double margin)
    {
        (_columns, _toBeat, _margin) = (new int[largest + 1][], new double[largest + 1], margin);
        Array.Fill(_toBeat, double.PositiveInfinity);
    }

    public int Largest => _toBeat.Length - 1;

    /// <summary>The columns, in increasing order; null if no subset of that size has been offered.</summary>
    public int[]? this[int size] => _columns[size];

    public bool IsBeatenBy(int size, double residualSquares) => size < _toBeat.Length && residualSquares < _toBeat[size];

    /// <summary>Keeps the subset made of two lists if it is the best of its size.</summary>
    public void Offer(double residualSquares, ReadOnlySpan<int> columns, ReadOnlySpan<int> more = default)
    {
        int size = columns.Length + more.Length;
        if (!IsBeatenBy(size, residualSquares)) return;
        int[] kept = _columns[size] ??= new int[size];
        columns.CopyTo(kept);
        more.CopyTo(kept.AsSpan(columns.Length));
        Array.Sort(kept);
        _toBeat[size] = (residualSquares * (1 - 1e-13)) - _margin;
    }
}
