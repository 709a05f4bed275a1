using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// A problem given by its rows, for any loss and any storage. It solves over a working set of columns, then screens all the others,
/// and repeats until none of those would enter.
/// </summary>
internal sealed class ResidualProblem : RowProblem
{
    /// <summary>Room is made for this many from the start, so that refits of a small problem never grow a buffer.</summary>
    public const int ReservedSlots = 256;

    private const int SmallestAdmission = 16;

    // A pass over some of a factor's levels costs as much as one over all, so up to this many are not worth screening.
    private const int MostLevelsAtOnce = 1000;

    // Columns this near to entering are admitted early, which spares the next λ a second round; those well short are let go.
    private const double AdmissionLevel = 0.93;
    private const double ReleaseLevel = 0.8;

    private readonly SlotColumns _slots;
    private readonly WorkingColumns _columns;
    private readonly Screen _screen;
    private readonly PathSeparation _separation;
    private double[] _lastResiduals = [];
    private double _nullLoss;

    // Null if it could not be told.
    private bool? _isSeparated;

    public ResidualProblem(PathData data) : base(data)
    {
        (_slots, _screen) = (new(data, Scales), new(data, Scales));
        _columns = new(data, Set, Scales, Rows, _slots);
        Newton = new(Set, Rows, _columns, Rounding);
        _separation = new(data, Set, Rows, _slots, _columns);
    }

    /// <summary>Between <see cref="PathProblem.Begin"/> and <see cref="PathProblem.Finish"/>, its passes may be made for it.</summary>
    public ProximalNewton Newton { get; }

    public PassMember Member => _columns.Member;

    public override bool IsSeparated => _isSeparated == true;

    public override double DevianceRatio => _nullLoss > Rows.LeastLoss ? (_nullLoss - Newton.Loss) / (_nullLoss - Rows.LeastLoss) : 0;

    public override double NullDeviance => 2 * (_nullLoss - Rows.LeastLoss);

    protected override int FirstColumnSlot => Data.Classes;

    [MethodImpl(Simd.Hot)]
    public override int WriteCoefficients(PathStore path, Workspace workspace)
    {
        Span<double> intercepts = path.NextIntercepts;
        Vectors.AddScaled(1, Rows.Shifts, Set.Value[..Data.Classes], intercepts);
        for (int k = 0; k < Data.Classes; k++)
        {
            ReadOnlySpan<int> slots = _slots.Slots[_slots.Of(k)], columns = _slots.Columns[_slots.Of(k)];
            for (int i = 0; i < slots.Length; i++)
            {
                if (Set.Value[slots[i]] == 0) continue;
                double coefficient = Scales.InDataUnits(columns[i], Set, slots[i]);
                intercepts[k] -= coefficient * Scales.Centres[columns[i]];
                path.Add((k * Data.Columns) + columns[i], coefficient);
            }
        }

        if (Rows.Partial is { } partial)
        {
            // What would be an intercept is the shift between the centred links and those in the data's units.
            partial.WriteBaseline(intercepts[0], path.NextBaseline);
            intercepts[0] = 0;
        }

        // Only the differences between classes matter; glmnet reports intercepts that sum to zero.
        if (Rows.HasClassMeans) Vectors.Add(-Vectors.Sum(intercepts) / Data.Classes, intercepts, intercepts);
        return path.NextColumnsInUse(workspace);
    }

    protected override int KeyOf(int slot) => _slots.Keys[slot];

    protected override void Include(ReadOnlySpan<bool> columns, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> keys = workspace.Take<int>(_screen.Outside);
        int count = 0;
        for (int key = 0; key < Data.Columns * Data.Classes; key++)
        {
            if (columns[key % Data.Columns] && _screen.IsOutside(key)) keys[count++] = key;
        }

        Admit(keys[..count], workspace);
    }

    protected override void Evaluate(Workspace workspace) => Newton.Evaluate(workspace);

    protected override bool SolveWithin(double target, Workspace workspace)
    {
        // Rows that are escaping show as such only once the solver has run to rounding.
        bool converged = Newton.Solve(Data.Likelihood.CanEscape ? 0 : target, workspace);
        CentreOverClasses(workspace);
        _isSeparated = _separation.Examine(workspace);
        return converged && _isSeparated == false;
    }

    protected override StoredHessian CurrentHessian(Workspace workspace)
    {
        MatrixSpan hessian = workspace.Matrix(Set.Count, Set.Count);
        Newton.Hessian.Drop();
        Rows.FreezeCurvature();
        _columns.ExtendHessian(0, hessian, workspace);
        return new(hessian);
    }

    protected override void Load(Moments? moments, in Fold fold, Workspace workspace)
    {
        base.Load(moments, fold, workspace);
        Buffers.Filled(ref _lastResiduals, Rows.Length, 0);

        int expected = (int)Math.Min((Data.Columns + 1L) * Data.Classes, ReservedSlots + Data.Classes);
        Set.Clear(expected, Data.Groups.Exist);
        _slots.Clear(expected);
        _columns.TakeStock();
        Newton.Reset(expected);
        for (int k = 0; k < Data.Classes; k++)
        {
            double link = Rows.Partial is null ? Rows.NullLink(k) : 0;
            Set.Add(Scales.InterceptCoordinate(k));
            Set.Value[k] = Data.Settings.HasIntercept ? link : 0;
        }
    }

    protected override double FitUnpenalized(Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Newton.Evaluate(workspace);
        Check.That(Newton.Loss < 1e290, "options", $"{NullModel.Unreachable(Data.Likelihood)}");
        Newton.Solve(0, workspace);
        _nullLoss = Newton.Loss;
        Admit(_screen.Reset(Rows.Weights, Rows.Length, workspace), workspace);
        Newton.Solve(0, workspace);

        _isSeparated = Data.Settings.HasUnpenalized ? _separation.Examine(workspace) : false;

        // The screen only gives bounds, so the strongest pull is known once no bound outside exceeds the strongest inside.
        for (bool more = true; more;) more = AdmitStrongest(Set.LargestEntryLevel(workspace), workspace);
        return Set.LargestEntryLevel(workspace);
    }

    [MethodImpl(Simd.Hot)]
    protected override void Predict(double multiple, double target, Workspace workspace)
    {
        ReleaseIdleColumns(workspace);
        if (_screen.Outside > 0) Rows.Residuals.CopyTo(_lastResiduals);
        Newton.Predict(multiple, target, workspace);
    }

    [MethodImpl(Simd.Hot)]
    protected override bool Converge(double target, Workspace workspace)
    {
        bool converged = Newton.Finish(workspace);
        for (bool more = true; more;)
        {
            int count = Set.Count;
            more = AdmitStrongest(Set.LassoStrength, workspace);
            if (Set.Count == count) break;
            more |= Set.Measure() > target;
            converged = Newton.Solve(target, workspace);
        }

        CentreOverClasses(workspace);
        if (Set.LassoStrength + Set.RidgeStrength == 0 && _isSeparated != true) _isSeparated = _separation.Examine(workspace);
        return converged && _isSeparated is not null;
    }

    /// <summary>Nothing fixes the common level of a column's coefficients where it has neither a penalty nor bounds, so they are made to sum to zero.</summary>
    private void CentreOverClasses(Workspace workspace)
    {
        bool isPenalized = Set.LassoStrength + Set.RidgeStrength > 0;
        if (!Rows.HasClassMeans || (isPenalized && !Data.Settings.HasUnpenalized)) return;
        using Workspace.Frame frame = workspace.Enter();
        Span<double> sums = workspace.Zeros(Data.Columns);
        Span<int> counts = workspace.Zeros<int>(Data.Columns);
        for (int slot = FirstColumnSlot; slot < Set.Count; slot++)
        {
            int column = KeyOf(slot) % Data.Columns;
            if ((isPenalized && Data.Settings.Factor(column) > 0) || double.IsFinite(Set.Lower[slot]) || double.IsFinite(Set.Upper[slot])) continue;
            sums[column] += Set.Value[slot];
            counts[column]++;
        }

        for (int slot = FirstColumnSlot; slot < Set.Count; slot++)
        {
            int column = KeyOf(slot) % Data.Columns;
            if (counts[column] == Data.Classes) Set.Value[slot] -= sums[column] / Data.Classes;
        }
    }

    /// <summary>Admits the columns nearest to entering at a level of λα. Returns whether some that may enter are still outside.</summary>
    [MethodImpl(Simd.Hot)]
    private bool AdmitStrongest(double level, Workspace workspace)
    {
        if (_screen.Outside == 0) return false;
        using Workspace.Frame frame = workspace.Enter();
        Span<int> keys = _screen.Find(Rows.Residuals, AdmissionLevel * level, out Span<double> bounds, workspace);
        if (keys.IsEmpty) return false;
        if (Data.IsTall) keys = _screen.Find(Rows.Residuals, -1, out bounds, workspace);

        int room = (level == 0 && Set.LassoStrength == 0) || (_columns.AreLevels && Data.Columns <= MostLevelsAtOnce)
            ? keys.Length : SmallestAdmission + Set.Count;
        if (keys.Length > room) KeepLargest(room + 1, ref bounds, ref keys);
        bool more = keys.Length > room && bounds[0] > level;
        Admit(keys[Math.Max(0, keys.Length - room)..], workspace);
        if (Data.IsTall && !Rows.IsQuadratic) Newton.Hessian.Drop();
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
        keys = _screen.Admit(keys, workspace);
        keys.Sort();
        foreach (int key in keys) Set.Add(Scales.CoordinateOf(key));
        _slots.Add(keys);
        _columns.TakeStock();
        _columns.ProjectFrom(first, Rows.Residuals, Set.Pull, workspace);
        _columns.ProjectFrom(first, _lastResiduals.AsSpan(0, Rows.Length), Set.LastPull, workspace);
    }

    /// <summary>Renumbering the slots loses the Hessian, so this waits until there is none, or until half the slots are idle.</summary>
    [MethodImpl(Simd.Hot)]
    private void ReleaseIdleColumns(Workspace workspace)
    {
        if (Data.IsTall) return;
        using Workspace.Frame frame = workspace.Enter();
        Span<int> kept = workspace.Take<int>(Set.Count);
        Span<double> levels = workspace.Doubles(Set.Count);
        Set.EntryLevels(levels, workspace);
        for (int slot = 0; slot < kept.Length; slot++)
        {
            if (Set.Value[slot] != 0 || Set.LastValue[slot] != 0) levels[slot] = double.PositiveInfinity;
        }

        // A group stays whole, even if a coefficient in it is exactly zero.
        for (int group = 0; Data.Groups.Exist && group < Set.Norms.Count; group++)
        {
            double level = 0;
            foreach (int slot in Set.Norms.Groups[group]) level = Math.Max(level, levels[slot]);
            foreach (int slot in Set.Norms.Groups[group]) levels[slot] = level;
        }

        int count = Vectors.IndicesAbove(Math.BitDecrement(ReleaseLevel * Set.LassoStrength), levels, kept);

        if (count == kept.Length || (!Newton.Hessian.IsEmpty && count + SmallestAdmission > kept.Length / 2)) return;
        for (int slot = 0, next = 0; slot < kept.Length; slot++)
        {
            if (next < count && kept[next] == slot) next++;
            else _screen.Release(_slots.Keys[slot]);
        }

        Set.Keep(kept[..count]);
        _slots.Keep(kept[..count], workspace);
        _columns.TakeStock();
        Newton.Hessian.Drop();
    }
}
