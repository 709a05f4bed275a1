namespace Lariat;

/// <summary>One search of one set of rows: the greedy methods, and the fits to the subsets that any method finds.</summary>
internal sealed class SubsetSearch
{
    private readonly SubsetFactor _factor;
    private readonly SubsetMethod _method;
    private readonly Workspace _workspace;
    private readonly BestSubsets _best;
    private readonly int[] _forced;
    private readonly int[] _optional;

    /// <summary>Fits every column, which gives the rank.</summary>
    public SubsetSearch(CrossRoot data, SubsetOptions options, int maxSize, Workspace workspace)
    {
        (_factor, _method, _workspace) = (new(data), options.Method, workspace);
        int[] forced = [.. options.Forced.Distinct()];
        _optional = [.. Enumerable.Range(0, data.Predictors).Except(forced)];
        Dependent = _factor.Restart(forced.Concat(_optional), workspace);
        (_forced, DependentForced) = ([.. forced.Except(Dependent)], [.. forced.Intersect(Dependent)]);
        (Rank, FullResidualSquares) = (_factor.Size, _factor.ResidualSquares);
        _best = new(Math.Min(maxSize, Rank), RoundingSquares);
    }

    public int Rank { get; }

    /// <summary>The size of the largest subset.</summary>
    public int Largest => _best.Largest;

    /// <summary>The columns that depend on the forced ones and on earlier ones.</summary>
    public int[] Dependent { get; }

    public int[] DependentForced { get; }

    public double FullResidualSquares { get; }

    public double TotalSquares => _factor.TotalSquares;

    public double RoundingSquares => _factor.RoundingSquares;

    public void Run(IProgress<double>? progress)
    {
        // What the cheaper methods find is also the exact search's first bound.
        if (_method is SubsetMethod.Backward or SubsetMethod.Exhaustive) Backward(_method == SubsetMethod.Backward ? progress : null);
        if (_method != SubsetMethod.Backward) Forward(floating: false, _method == SubsetMethod.Forward ? progress : null);
        if (_method is SubsetMethod.Hybrid or SubsetMethod.Exhaustive) Forward(floating: true, _method == SubsetMethod.Hybrid ? progress : null);
        if (_method == SubsetMethod.Exhaustive)
        {
            new BranchAndBound(_factor, _best, progress, _workspace).Search(_forced, _optional);
            SettleTies();
        }

        progress?.Report(1);
    }

    /// <summary>Writes the slopes of the subset of a size among zeros, and returns its columns and its residual sum of squares.</summary>
    public (int[] Columns, double ResidualSquares) Fit(int size, Span<double> slopes)
    {
        int[] columns = MoveTo(size);
        _factor.ScatterSlopes(slopes, _workspace);
        return (columns, _factor.ResidualSquares);
    }

    private void Offer()
    {
        _workspace.Cancellation.ThrowIfCancellationRequested();
        _best.Offer(_factor.ResidualSquares, _factor.Members);
    }

    private void Backward(IProgress<double>? progress)
    {
        for (Offer(); _factor.Size > _forced.Length; Offer())
        {
            _factor.RemoveAt(_factor.BestRemoval(_forced.Length, _workspace, out _));
            progress?.Report(1 - ((double)_factor.Size / Rank));
        }
    }

    /// <summary>With <paramref name="floating"/>, the sequential forward floating search of Pudil, Novovičová and Kittler (1994).</summary>
    private void Forward(bool floating, IProgress<double>? progress)
    {
        _factor.Truncate(_forced.Length);
        Offer();
        for (int reached = 0; _factor.Size < Largest && TryAddBest();)
        {
            if (_factor.Size > reached) progress?.Report((double)(reached = _factor.Size) / Largest);
            while (floating)
            {
                int weakest = _factor.BestRemoval(_forced.Length, _workspace, out double loss);
                double after = _factor.ResidualSquares + loss;
                if (_factor.Size <= _forced.Length + 1 || !_best.IsBeatenBy(_factor.Size - 1, after)) break;
                _factor.RemoveAt(weakest);
                _best.Offer(after, _factor.Members);
            }
        }
    }

    private bool TryAddBest()
    {
        int column = _factor.BestAddition(0, _workspace, out _);
        if (column < 0 || !_factor.TryAdd(column)) return false;
        Offer();
        return true;
    }

    /// <summary>A branch is cut once it cannot beat its smallest size, which passes over larger subsets only if they tie with that one.</summary>
    private void SettleTies()
    {
        for (int size = _forced.Length; size < Largest; size++)
        {
            MoveTo(size);
            TryAddBest();
        }
    }

    private int[] MoveTo(int size)
    {
        // At the edge of dependence, the order of entry can decide whether the last size is reached.
        while (_best[size] is null) size--;
        _factor.MoveTo(_best[size]!, _workspace);
        return _best[size]!;
    }
}
