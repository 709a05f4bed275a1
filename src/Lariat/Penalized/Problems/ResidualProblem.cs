using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// A problem given by its rows, for any loss and any storage. It solves over a working set of columns, then screens all the others,
/// and repeats until none of those would enter.
/// </summary>
internal sealed class ResidualProblem<TDesign, TLoss> : PathProblem where TDesign : struct, IDesign where TLoss : struct, ILoss
{
    private const int SmallestAdmission = 16;
    private const int ReservedSlots = 256;

    // Columns this near to entering are admitted early, which spares the next λ a second round; those well short are let go.
    private const double AdmissionLevel = 0.93;
    private const double ReleaseLevel = 0.8;

    private readonly TDesign _design;
    private readonly RowState<TLoss> _rows;
    private readonly WorkingColumns<TDesign, TLoss> _columns;
    private readonly Screen<TDesign> _screen;
    private readonly ProximalNewton<TDesign, TLoss> _newton;
    private double[] _lastResiduals = [];
    private double _nullLoss;

    public ResidualProblem(PathData data, TDesign design) : base(data, data.Form)
    {
        (_design, _rows, _screen) = (design, new(data), new(data, design, Scales));
        _columns = new(data, design, Scales, _rows);
        _newton = new(design, Set, _rows, _columns, Rounding);
    }

    protected override double DevianceRatio => _nullLoss > _rows.LeastLoss ? (_nullLoss - _newton.Loss) / (_nullLoss - _rows.LeastLoss) : 0;

    /// <summary>Passes over tall data cost so much that it pays to admit columns in a few large batches.</summary>
    private bool IsTall => _design.Entries(1) >= 8.0 * Data.Columns;

    [MethodImpl(Simd.Hot)]
    public override void Record(PathPoint point, PathStore path, Workspace workspace)
    {
        if (Split != AllRows) _rows.ScoreTestRows(Split, path.Count, workspace);
        else point = point with { Nonzero = WriteCoefficients(path, workspace) };
        path.EndPoint(point);
    }

    public override double Score(Span<double> totalLosses, Workspace workspace) => _rows.TestScores(totalLosses);

    protected override void Load(Workspace workspace)
    {
        _rows.Prepare(Split, workspace);
        Scales.Reset(Data.Columns, _rows.Spread.Deviation);
        _design.Describe(_rows.Weights, Scales);
        Buffers.Filled(ref _lastResiduals, _rows.Length, 0);

        int expected = (int)Math.Min((Data.Columns + 1L) * Data.Classes, ReservedSlots + Data.Classes);
        Set.Clear(expected);
        _columns.Clear(expected);
        _newton.Reset(expected);
        for (int k = 0; k < Data.Classes; k++)
        {
            double link = _rows.NullLink(k, Split);
            Set.Add(Scales.InterceptCoordinate());
            Set.Value[k] = Data.Options.Intercept ? link : 0;
        }
    }

    protected override double FitUnpenalized(Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        _newton.Evaluate(workspace);
        _newton.Solve(0, workspace);
        _nullLoss = _newton.Loss;
        Admit(_screen.Reset(_rows.Weights, _rows.Length, workspace), workspace);
        _newton.Solve(0, workspace);

        // The screen only gives bounds, so the strongest pull is known once no bound outside exceeds the strongest inside.
        for (bool more = true; more;) more = AdmitStrongest(LargestPull(), workspace);
        return LargestPull();
    }

    [MethodImpl(Simd.Hot)]
    protected override bool Solve(double multiple, double target, Workspace workspace)
    {
        ReleaseIdleColumns(workspace);
        _rows.Residuals.CopyTo(_lastResiduals);
        _newton.Predict(multiple, target, workspace);
        bool converged = _newton.Solve(target, workspace);
        for (bool more = true; more;)
        {
            int count = Set.Count;
            more = AdmitStrongest(Set.LassoStrength, workspace);
            if (Set.Count == count) break;
            more |= Set.Measure() > target;
            converged = _newton.Solve(target, workspace);
        }

        return converged;
    }

    /// <summary>Admits the columns nearest to entering at a level of λα. Returns whether some that may enter are still outside.</summary>
    [MethodImpl(Simd.Hot)]
    private bool AdmitStrongest(double level, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> keys = _screen.Find(_rows.Residuals, AdmissionLevel * level, out Span<double> bounds, workspace);
        if (keys.IsEmpty) return false;
        if (IsTall) keys = _screen.Find(_rows.Residuals, -1, out bounds, workspace);

        int room = level == 0 && Set.LassoStrength == 0 ? keys.Length : SmallestAdmission + Set.Count;
        if (keys.Length > room) KeepLargest(room + 1, ref bounds, ref keys);
        bool more = keys.Length > room && bounds[0] > level;
        Admit(keys[Math.Max(0, keys.Length - room)..], workspace);
        if (IsTall && !RowState<TLoss>.IsQuadratic) _newton.DropHessian();
        return more;
    }

    /// <summary>Narrows both lists to the entries with the largest bounds, in increasing order.</summary>
    private static void KeepLargest(int count, ref Span<double> bounds, ref Span<int> keys)
    {
        // The largest bounds of interleaved groups are all different entries, so the least of them is a safe first cut.
        double cut = double.PositiveInfinity;
        for (int group = 0; group < count; group++)
        {
            double largest = 0;
            for (int i = group; i < bounds.Length; i += count) largest = double.MaxNative(largest, bounds[i]);
            cut = Math.Min(cut, largest);
        }

        int kept = 0;
        for (int i = 0; i < bounds.Length; i++)
        {
            if (bounds[i] >= cut) (bounds[kept], keys[kept++]) = (bounds[i], keys[i]);
        }

        bounds[..kept].Sort(keys[..kept]);
        bounds = bounds[(kept - count)..kept];
        keys = keys[(kept - count)..kept];
    }

    private void Admit(Span<int> keys, Workspace workspace)
    {
        if (keys.IsEmpty) return;
        int first = Set.Count;
        keys.Sort();
        foreach (int key in keys) Set.Add(Scales.CoordinateOf(key % Data.Columns));
        _screen.Admit(keys);
        _columns.Add(keys, workspace);
        _columns.Project(_rows.Residuals, first, Set.Pull, workspace);
        _columns.Project(_lastResiduals.AsSpan(0, _rows.Length), first, Set.LastPull, workspace);
    }

    /// <summary>Renumbering the slots loses the Hessian, so this waits until there is none, or until half the slots are idle.</summary>
    [MethodImpl(Simd.Hot)]
    private void ReleaseIdleColumns(Workspace workspace)
    {
        if (IsTall) return;
        using Workspace.Frame frame = workspace.Enter();
        Span<int> kept = workspace.Take<int>(Set.Count);
        int count = 0;
        for (int slot = 0; slot < kept.Length; slot++)
        {
            bool isIdle = Set.Value[slot] == 0 && Set.LastValue[slot] == 0 && Math.Abs(Set.Pull[slot]) < ReleaseLevel * Set.LassoStrength * Set.Lasso[slot];
            if (!isIdle) kept[count++] = slot;
        }

        if (count == kept.Length || (!_newton.IsFresh && count + SmallestAdmission > kept.Length / 2)) return;
        for (int slot = 0, next = 0; slot < kept.Length; slot++)
        {
            if (next < count && kept[next] == slot) next++;
            else _screen.Release(_columns.Keys[slot]);
        }

        Set.Keep(kept[..count]);
        _columns.Keep(kept[..count], workspace);
        _newton.DropHessian();
    }

    /// <summary>Returns the number of columns in use.</summary>
    [MethodImpl(Simd.Hot)]
    private int WriteCoefficients(PathStore path, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> intercepts = path.NextIntercepts;
        Span<bool> isUsed = workspace.Take<bool>(Data.Columns);
        isUsed.Clear();
        Vectors.Add(_rows.Shift, Set.Value[..Data.Classes], intercepts);
        for (int slot = Data.Classes; slot < Set.Count; slot++)
        {
            if (Set.Value[slot] == 0) continue;
            int key = _columns.Keys[slot];
            (int k, int column) = Math.DivRem(key, Data.Columns);
            double coefficient = Scales.InDataUnits(column, Set, slot);
            intercepts[k] -= coefficient * Scales.Centres[column];
            isUsed[column] = true;
            path.Add(key, coefficient);
        }

        // Only the differences between classes matter; glmnet reports intercepts that sum to zero.
        if (Data.Classes > 1) Vectors.Add(-Vectors.Sum(intercepts) / Data.Classes, intercepts, intercepts);
        return isUsed.Count(true);
    }
}
