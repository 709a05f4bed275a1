using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Accumulates, for each fold, the weight, means and centred cross-products of the predictors and the response. They are all that a
/// Gaussian linear fit and its cross-validation need, and they take O(folds × columns²) memory however many rows are added.
/// Changing one from two threads at once throws <see cref="InvalidOperationException"/>; give each thread or machine its own and <see cref="Merge"/> them.
/// </summary>
public sealed class FoldMoments
{
    private readonly Moments[] _folds;
    private readonly Moments _batch = new();
    private readonly ColumnMatrix _given = new();
    private readonly Workspace _workspace;

    /// <summary>An empty accumulator, which adds rows on up to <paramref name="threads"/> threads.</summary>
    /// <exception cref="ArgumentException">There are no folds, or the number of columns is negative.</exception>
    public FoldMoments(int columns, int folds = 1, int threads = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(folds);
        Check.Squares(columns, folds + 1);
        _workspace = new(threads);
        _folds = new Moments[folds];
        for (int fold = 0; fold < folds; fold++) (_folds[fold] = new()).Clear(columns);
    }

    /// <summary>The number of predictors.</summary>
    public int Columns => _folds[0].Predictors;

    /// <summary>The number of folds. Those that end up with no rows are passed over by a fit.</summary>
    public int FoldCount => _folds.Length;

    /// <summary>The number of rows of positive weight added so far.</summary>
    public long Rows
    {
        get
        {
            long rows = 0;
            foreach (Moments fold in _folds) rows += fold.Rows;
            return rows;
        }
    }

    /// <summary>Whether some row may have had a weight other than 0 or 1, which the sum of the weights cannot tell.</summary>
    internal bool IsWeighted { get; set; }

    internal Moments this[int fold] => _folds[fold];

    /// <summary>Adds a batch of rows; some thousands at a time is fastest.</summary>
    /// <param name="x">The predictors.</param>
    /// <param name="y">The response, less any offset.</param>
    /// <param name="foldOfRow">Each row's fold, from 0. It may be left out when there is one fold.</param>
    /// <param name="weights">Each row's weight; 1 if left out.</param>
    /// <exception cref="ArgumentException">A size does not match, a value is not finite, or a fold or a weight is out of range; then no row
    /// is added. Values whose squares overflow are refused too, but only once earlier folds may have been added.</exception>
    public unsafe void Add(MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<int> foldOfRow = default, ReadOnlySpan<double> weights = default)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(_workspace);
        fixed (double* origin = x) Add(_given.Pin(origin, x), y, foldOfRow, weights);
    }

    /// <inheritdoc cref="Add(MatrixView, ReadOnlySpan{double}, ReadOnlySpan{int}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public void Add(ColumnMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<int> foldOfRow = default, ReadOnlySpan<double> weights = default)
    {
        ArgumentNullException.ThrowIfNull(x);
        Check.That(x.Columns == Columns, nameof(x), $"x has {x.Columns} columns, but the moments have {Columns}.");
        x.CheckFinite();
        Check.PerRow(y, x.Rows);
        if (!weights.IsEmpty) Check.NotNegative(weights, x.Rows);
        Check.That(foldOfRow.Length == x.Rows || (foldOfRow.IsEmpty && FoldCount == 1), nameof(foldOfRow),
            $"foldOfRow has {foldOfRow.Length} entries, but there are {x.Rows} rows.");
        int bad = foldOfRow.IndexOfAnyExceptInRange(0, FoldCount - 1);
        Check.That(bad < 0, nameof(foldOfRow), $"foldOfRow[{bad}] is {foldOfRow[bad]}, but must be between 0 and {FoldCount - 1}.");
        if (x.Rows == 0) return;

        using Workspace.Claim claim = Workspace.ClaimFor(_workspace);
        using Workspace.Frame frame = _workspace.Enter();
        foreach (double weight in weights) IsWeighted |= weight is not (0 or 1);
        var data = WeightedRows.From(new(x, y, weights, []), _workspace);
        Span<int> starts = _workspace.Take<int>(FoldCount + 1), rows = _workspace.Take<int>(foldOfRow.Length);
        Ordering.SortByKey(foldOfRow, starts, rows);
        for (int fold = 0; fold < FoldCount; fold++)
        {
            if (starts[fold] == starts[fold + 1] && !foldOfRow.IsEmpty) continue;
            _batch.Set(data, rows[starts[fold]..starts[fold + 1]], _workspace);
            _folds[fold].Merge(_batch, _workspace);
        }
    }

    /// <summary>Adds all the rows of another accumulator, fold by fold.</summary>
    /// <exception cref="ArgumentException">The two differ in their columns or folds.</exception>
    public void Merge(FoldMoments other)
    {
        ArgumentNullException.ThrowIfNull(other);
        Check.That(other.Columns == Columns && other.FoldCount == FoldCount, nameof(other),
            $"Moments of {other.Columns} columns and {other.FoldCount} folds cannot merge into those of {Columns} and {FoldCount}.");
        using Workspace.Claim claim = Workspace.ClaimFor(_workspace);
        IsWeighted |= other.IsWeighted;
        for (int fold = 0; fold < FoldCount; fold++) _folds[fold].Merge(other._folds[fold], _workspace);
    }

    /// <summary>A copy with other columns and folds, each given by its index here. An index of −1 is a column of zeros, or an empty fold.</summary>
    internal FoldMoments Rearranged(int[] columns, int[] folds)
    {
        var copy = new FoldMoments(columns.Length, folds.Length, _workspace.Threads) { IsWeighted = IsWeighted };
        int[] sources = [.. columns, Columns];
        for (int fold = 0; fold < folds.Length; fold++)
        {
            if (folds[fold] < 0) continue;
            Moments from = _folds[folds[fold]], to = copy._folds[fold];
            (to.Weight, to.Rows) = (from.Weight, from.Rows);
            for (int j = 0; j < sources.Length; j++)
            {
                if (sources[j] < 0) continue;
                (to.Origins[j], to.Offsets[j]) = (from.Origins[sources[j]], from.Offsets[sources[j]]);
                for (int i = j; i < sources.Length; i++)
                    to.Cross[i, j] = sources[i] < 0 ? 0 : from.Cross[Math.Max(sources[i], sources[j]), Math.Min(sources[i], sources[j])];
            }
        }

        return copy;
    }

    /// <summary>The moments of all the folds together.</summary>
    internal Moments Total()
    {
        var total = new Moments();
        SumInto(total, new());
        return total;
    }

    internal void SumInto(Moments total, Workspace workspace)
    {
        total.Clear(Columns);
        foreach (Moments fold in _folds) total.Merge(fold, workspace);
    }

    /// <summary>Overwrites a list with the folds that hold rows.</summary>
    internal List<Moments> FilledFolds(List<Moments> filled)
    {
        filled.Clear();
        foreach (Moments fold in _folds)
        {
            if (fold.Weight > 0) filled.Add(fold);
        }

        return filled;
    }
}
