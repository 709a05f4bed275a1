namespace Lariat;

/// <summary>Tells whether the coefficients that nothing holds back, neither a penalty nor a bound, have run off to fit some rows perfectly.</summary>
internal sealed class PathSeparation(PathData data, WorkingSet set, RowState rows, SlotColumns slots, WorkingColumns columns)
{
    // A solver that runs to rounding leaves the residuals of escaping rows far below this share of the usual size.
    private const double Perfect = 1e-5;

    private static readonly CoxOptions UsualOptions = new();

    private readonly Separation _separation = new();
    private readonly CoxNewton? _cox = data.Likelihood.IsSurvival ? new() : null;

    /// <summary>Null if there is reason to look, but no memory for it.</summary>
    public bool? Examine(Workspace workspace)
    {
        if (!data.Likelihood.CanEscape && _cox is null) return false;
        using Workspace.Frame frame = workspace.Enter();
        Span<double> values = workspace.Zeros(set.Count), image = workspace.Zeros(rows.Length);
        int free = 0;
        for (int slot = 0; slot < set.Count; slot++)
        {
            if (!IsFree(slot)) continue;
            values[slot] = set.Value[slot];
            free += slot < data.Classes ? 0 : 1;
        }

        if (free == 0) return false;
        if (_cox is not null) return ExamineTimes(free, workspace);
        columns.AddImage(values, image, workspace);
        return data.Classes == 1 ? ExamineRows(free, image[..data.Rows], workspace) : ExaminePairs(free, image, workspace);
    }

    private bool IsFree(int slot) => set.IsFree(slot) && (set.Lasso[slot] == 0 || set.LassoStrength + set.RidgeStrength == 0);

    private bool IsPerfect(int k, int row) => Math.Abs(rows.Residuals[(k * rows.Stride) + row]) <= Perfect * rows.ResidualSize * rows.Weights[row];

    private bool? ExamineRows(int free, ReadOnlySpan<double> links, Workspace workspace)
    {
        Span<sbyte> sides = workspace.Take<sbyte>(data.Rows);
        Span<double> staying = workspace.Doubles(data.Rows);
        Separation.Sides(data.Likelihood, data.Response, sides);
        for (int i = 0; i < staying.Length; i++) staying[i] = sides[i] != 0 && IsPerfect(0, i) ? 0 : rows.Weights[i];
        if (staying.SequenceEqual(rows.Weights)) return false;
        if (!Check.HasRoomFor((double)free * free, copies: 8)) return null;
        ColumnMatrix x = data.X.Select(FreeColumns(free, workspace), [], workspace);
        return _separation.Confirms(x, data.Options.Intercept, sides, rows.Weights, staying, links, workspace);
    }

    /// <summary>Whether a partial likelihood has a maximum over some columns does not depend on the rest of the links.</summary>
    private bool? ExamineTimes(int free, Workspace workspace)
    {
        if (!Check.HasRoomFor((double)free * free, copies: 8)) return null;
        _cox!.Fit(data.X, FreeColumns(free, workspace), data.Times, rows.Weights, [], UsualOptions, workspace);
        return _cox.InfiniteColumns.Count > 0;
    }

    private Span<int> FreeColumns(int free, Workspace workspace)
    {
        Span<int> chosen = workspace.Take<int>(free);
        for (int place = 0, count = 0; place < slots.Places; place++)
        {
            if (IsFree(slots.Slots[place])) chosen[count++] = slots.Columns[place];
        }

        return chosen;
    }

    /// <summary>Each row and each class that is not its own make a pair, whose link is the gap between the two and can only escape upwards.</summary>
    private bool? ExaminePairs(int free, ReadOnlySpan<double> links, Workspace workspace)
    {
        int others = data.Classes - 1, count = data.Rows * others;
        Span<double> weights = workspace.Doubles(count), staying = workspace.Doubles(count), gaps = workspace.Doubles(count);
        for (int pair = 0; pair < count; pair++)
        {
            int row = pair / others, own = (int)data.Response[row], other = (own + 1 + (pair % others)) % data.Classes;
            weights[pair] = rows.Weights[row];
            staying[pair] = IsPerfect(other, row) ? 0 : weights[pair];
            gaps[pair] = links[(own * rows.Stride) + row] - links[(other * rows.Stride) + row];
        }

        if (staying.SequenceEqual(weights)) return false;
        if (!Check.HasRoomFor((double)free * Math.Max(free, data.Rows), copies: 12)) return null;
        Span<sbyte> sides = workspace.Take<sbyte>(count);
        sides.Fill(1);
        return _separation.Confirms(PairColumns(workspace), hasIntercept: false, sides, weights, staying, gaps, workspace);
    }

    /// <summary>What each free slot adds to each pair's gap. Adding one amount to every class changes none, so the last intercept is left out.</summary>
    private ColumnMatrix PairColumns(Workspace workspace)
    {
        int others = data.Classes - 1;
        (List<int> starts, List<int> pairs, List<double> values) = ([0], [], []);
        Span<double> column = workspace.Doubles(data.Rows);
        for (int slot = 0; slot < set.Count; slot++)
        {
            if (!IsFree(slot) || slot == others) continue;
            (int k, int source) = slot < data.Classes ? (slot, -1) : Math.DivRem(slots.Keys[slot], data.Columns);
            if (source < 0) column.Fill(1);
            else data.X.Read(source, data.Options.Intercept && !data.X.IsScattered(source) ? data.X.At(0, source) : 0, new(0, data.Rows), column);
            for (int pair = 0; pair < data.Rows * others; pair++)
            {
                int row = pair / others, own = (int)data.Response[row];
                if (column[row] == 0 || (own != k && (own + 1 + (pair % others)) % data.Classes != k)) continue;
                pairs.Add(pair);
                values.Add(own == k ? column[row] : -column[row]);
            }

            starts.Add(pairs.Count);
        }

        return new(ColumnBlock.Sparse(new(data.Rows * others, starts.ToArray(), pairs.ToArray(), values.ToArray())));
    }
}
