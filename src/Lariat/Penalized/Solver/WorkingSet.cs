using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>A coefficient's penalty and bounds on the internal scale, where every column has a mean square of 1.</summary>
/// <param name="Lasso">The weight of |β| for λα = 1.</param>
/// <param name="Ridge">The weight of β²/2 for λ(1 − α) = 1.</param>
/// <param name="Lower">The least value.</param>
/// <param name="Upper">The greatest value.</param>
/// <param name="Unit">Turns a slope into a KKT violation on the scale that the penalty is defined on.</param>
/// <param name="Strictness">Turns a slope into what is held to the tolerance times λ: that violation over min(1, vⱼ).</param>
internal readonly record struct Coordinate(double Lasso, double Ridge, double Lower, double Upper, double Unit, double Strictness)
{
    /// <summary>Coefficients with the same label share one norm, if the working set has groups.</summary>
    public int Group { get; init; }
}

/// <summary>
/// The coefficients that a solver may move, each in a numbered slot. The pull on one is minus the gradient of the loss; its slope is
/// what the penalty and the bounds leave of that pull. At a solution every slope is zero.
/// </summary>
internal sealed class WorkingSet
{
    private const int FieldCount = (int)Field.Group + 1;

    // One array a field, padded to whole vectors with slots that are pinned at zero.
    private double[] _fields = [];
    private int _capacity;
    private bool _hasGroups;
    private bool _areGroupsListed;

    private enum Field
    {
        Value, Pull, Slope, AnchorValue, AnchorPull, StartValue, StartPull, LastValue, LastPull, Bend, Lasso, Ridge, Lower, Upper, Unit, Strictness, Group,
    }

    public int Count { get; private set; }

    /// <summary>λα.</summary>
    public double LassoStrength { get; set; }

    /// <summary>λ(1 − α).</summary>
    public double RidgeStrength { get; set; }

    /// <summary>Whether some norm may be of more than one slot, so that <see cref="Norms"/> is what counts.</summary>
    public bool IsGrouped => _hasGroups && LassoStrength > 0;

    public GroupNorms Norms
    {
        [MethodImpl(Inline)]
        get
        {
            field ??= new(this);
            if (!_areGroupsListed) field.Arrange(this[Field.Group]);
            _areGroupsListed = true;
            return field;
        }
    }

    /// <summary>Slopes up to this size are rounding error.</summary>
    public double Noise { get; set; }

    /// <summary>The largest violation at the last <see cref="Measure"/>, rounding error included.</summary>
    public double Violation { get; private set; }

    /// <summary>What the last <see cref="Measure"/> returned.</summary>
    public double Excess { get; private set; }

    public Span<double> Value => this[Field.Value];

    public Span<double> Pull => this[Field.Pull];

    /// <summary>As of the last <see cref="Measure"/>.</summary>
    public Span<double> Slope => this[Field.Slope];

    /// <summary>The point that the quadratic model is expanded about: pull = anchor's pull − H·(value − anchor's value).</summary>
    public Span<double> AnchorValue => this[Field.AnchorValue];

    public Span<double> AnchorPull => this[Field.AnchorPull];

    /// <summary>The point that a move set out from, where the loss was last evaluated.</summary>
    public Span<double> StartValue => this[Field.StartValue];

    public Span<double> StartPull => this[Field.StartPull];

    /// <summary>The solution one λ back, which gives the direction of the path.</summary>
    public Span<double> LastValue => this[Field.LastValue];

    public Span<double> LastPull => this[Field.LastPull];

    /// <summary>How far the last step's true pull was from the one predicted along a straight line.</summary>
    public Span<double> Bend => this[Field.Bend];

    public Span<double> Lasso => this[Field.Lasso];

    public Span<double> Ridge => this[Field.Ridge];

    public Span<double> Lower => this[Field.Lower];

    public Span<double> Upper => this[Field.Upper];

    public Span<double> Unit => this[Field.Unit];

    public Span<double> Strictness => this[Field.Strictness];

    private Span<double> this[Field field]
    {
        [MethodImpl(Inline)]
        get => MemoryMarshal.CreateSpan(ref Lanes(field), Count);
    }

    public void Clear(int expectedCount, bool hasGroups)
    {
        (Count, _hasGroups, _areGroupsListed) = (0, hasGroups, false);
        Reserve(expectedCount);
        Array.Clear(_fields);
    }

    /// <summary>Adds a coefficient at zero.</summary>
    public void Add(in Coordinate coordinate)
    {
        Reserve(Count + 1);
        int slot = Count++;
        (Lasso[slot], Ridge[slot], Lower[slot], Upper[slot], Unit[slot], Strictness[slot]) = coordinate;
        (this[Field.Group][slot], _areGroupsListed) = (coordinate.Group, false);
    }

    /// <summary>Drops all but the listed slots, which must increase, and renumbers them from 0.</summary>
    public void Keep(ReadOnlySpan<int> slots)
    {
        for (int field = 0; field < FieldCount; field++)
        {
            Span<double> values = this[(Field)field];
            for (int i = 0; i < slots.Length; i++) values[i] = values[slots[i]];
            values[slots.Length..].Clear();
        }

        (Count, _areGroupsListed) = (slots.Length, false);
    }

    public void AnchorHere()
    {
        Value.CopyTo(AnchorValue);
        Pull.CopyTo(AnchorPull);
    }

    public void StartHere()
    {
        Value.CopyTo(StartValue);
        Pull.CopyTo(StartPull);
    }

    /// <summary>Works the pulls out afresh from the quadratic model.</summary>
    [MethodImpl(Hot)]
    public void PullFromAnchor<THessian>(THessian hessian, Workspace workspace) where THessian : IHessianProduct, allows ref struct
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> changes = workspace.Doubles(Count);
        Vectors.AddScaled(-1, AnchorValue, Value, changes);
        AnchorPull.CopyTo(Pull);
        if (changes.ContainsAnyExcept(0.0)) hessian.Subtract(changes, Pull, workspace);
    }

    /// <summary>Writes the λα below which each slot would move from zero, or with its group; infinite if it has no lasso weight.</summary>
    [MethodImpl(Hot)]
    public void EntryLevels(Span<double> levels, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<double> byGroup = _hasGroups ? Norms.EntryLevels(workspace) : [], pulls = Pull, weights = Lasso;
        for (int slot = 0; slot < levels.Length; slot++)
            levels[slot] = weights[slot] == 0 ? double.PositiveInfinity : _hasGroups ? byGroup[Norms.Groups.GroupOf(slot)]
                : Math.Abs(pulls[slot]) / weights[slot];
    }

    /// <summary>The smallest λα that holds every penalised coefficient at zero, if they are all there.</summary>
    public double LargestEntryLevel(Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> levels = workspace.Doubles(Count);
        EntryLevels(levels, workspace);
        double largest = 0;
        for (int slot = 0; slot < Count; slot++)
        {
            bool canMove = Pull[slot] > 0 ? Upper[slot] > 0 : Lower[slot] < 0;
            if (canMove && Lasso[slot] > 0 && Math.Abs(Pull[slot]) > Noise) largest = Math.Max(largest, levels[slot]);
        }

        return largest;
    }

    /// <summary>Whether the objective is smooth in this coefficient: it is at neither a bound nor the lasso's kink.</summary>
    [MethodImpl(Inline)]
    public bool IsFree(int slot)
    {
        double value = Value[slot];
        return (value != 0 || !HasKink(slot)) && value > Lower[slot] && value < Upper[slot];
    }

    /// <summary><see cref="IsFree"/> for every slot, as 1 or 0, in the workspace's current scope.</summary>
    [MethodImpl(Hot)]
    public Span<double> MarkFree(Workspace workspace)
    {
        Span<double> marks = workspace.Doubles(Count + Width);
        for (int i = 0; i < Count; i += Width)
        {
            Vector<double> value = Lanes(Field.Value, i);
            Vector<long> isAtKink = Vector.Equals(value, default) & Vector.GreaterThan(Lanes(Field.Lasso, i) * LassoStrength, default);
            Vector<long> isInside = Vector.GreaterThan(value, Lanes(Field.Lower, i)) & Vector.LessThan(value, Lanes(Field.Upper, i));
            Store(Where(isInside & ~isAtKink, Vector<double>.One), ref Start(marks), i);
        }

        return marks[..Count];
    }

    /// <summary>A move of a coefficient from one value towards another, stopped at a bound or where the sign would change.</summary>
    [MethodImpl(Inline)]
    public double Clip(int slot, double from, double to) =>
        from * to < 0 && HasKink(slot) ? 0 : double.MinNative(double.MaxNative(to, Lower[slot]), Upper[slot]);

    /// <summary><see cref="Clip(int, double, double)"/> for a move of every coefficient from where it is.</summary>
    [MethodImpl(Hot)]
    public void Clip(ReadOnlySpan<double> to, Span<double> clipped)
    {
        Guard.Size(to.Length, Count);
        Guard.Size(clipped.Length, Count);
        int i = 0;
        for (; i <= Count - Width; i += Width)
        {
            Vector<double> end = Load(ref Start(to), i);
            Vector<long> crosses = Vector.LessThan(Lanes(Field.Value, i) * end, default) & Vector.GreaterThan(Lanes(Field.Lasso, i) * LassoStrength, default);
            Store(Where(~crosses, Vector.MinNative(Vector.MaxNative(end, Lanes(Field.Lower, i)), Lanes(Field.Upper, i))), ref Start(clipped), i);
        }

        for (; i < Count; i++) clipped[i] = Clip(i, Value[i], to[i]);
    }

    /// <summary>Works out every slope, and returns the largest that is more than rounding error, times its strictness.</summary>
    [MethodImpl(Hot)]
    public double Measure()
    {
        if (IsGrouped)
        {
            (Violation, Excess) = Norms.Measure();
            return Excess;
        }

        Vector<double> largest = default, beyondNoise = default, check = default, noise = new(Noise), zero = default;
        for (int i = 0; i < Count; i += Width)
        {
            Vector<double> value = Lanes(Field.Value, i), kink = Lanes(Field.Lasso, i) * LassoStrength;
            Vector<double> pull = Lanes(Field.Pull, i) - (Lanes(Field.Ridge, i) * RidgeStrength * value);
            Vector<double> up = Vector.MaxNative(pull - Vector.ConditionalSelect(Vector.LessThan(value, zero), -kink, kink), zero);
            Vector<double> down = Vector.MinNative(pull - Vector.ConditionalSelect(Vector.GreaterThan(value, zero), kink, -kink), zero);
            Vector<double> slope = Where(Vector.LessThan(value, Lanes(Field.Upper, i)), up) + Where(Vector.GreaterThan(value, Lanes(Field.Lower, i)), down);
            Store(slope, ref Lanes(Field.Slope), i);
            Vector<double> size = Vector.Abs(slope);
            largest = Vector.MaxNative(largest, size * Lanes(Field.Unit, i));
            beyondNoise = Vector.MaxNative(beyondNoise, Where(Vector.GreaterThan(size, noise), size * Lanes(Field.Strictness, i)));
            check += pull;
        }

        // A maximum can lose a NaN, which must never pass for convergence.
        if (!double.IsFinite(Vector.Sum(check))) return Excess = Violation = double.PositiveInfinity;
        Violation = Largest(largest);
        return Excess = Largest(beyondNoise);
    }

    /// <summary>The penalty at the given values of the coefficients.</summary>
    [MethodImpl(Hot)]
    public double Penalty(ReadOnlySpan<double> values) =>
        (LassoStrength * (IsGrouped ? Norms.Total(values) : Loops.Sum(default(WeightedSize), values, Lasso)))
        + (RidgeStrength > 0 ? RidgeStrength / 2 * Loops.Sum(default(WeightedSquare), values, Ridge) : 0);

    /// <summary>
    /// Remembers this solution and carries on along the line from the last one, by a multiple of that step. On one face of a
    /// Gaussian lasso this is the next solution exactly. Returns whether some sign or bound may need mending, which is the caller's job.
    /// </summary>
    [MethodImpl(Hot)]
    public bool Extrapolate(double multiple)
    {
        Vector<long> astray = default;
        for (int i = 0; i < Count; i += Width)
        {
            Vector<double> value = Lanes(Field.Value, i), pull = Lanes(Field.Pull, i), next = Fma(value - Lanes(Field.LastValue, i), new(multiple), value);
            astray |= (Vector.LessThanOrEqual(value * next, default) & ~Vector.Equals(value, next))
                | Vector.LessThan(next, Lanes(Field.Lower, i)) | Vector.GreaterThan(next, Lanes(Field.Upper, i));
            Store(next, ref Lanes(Field.Value), i);
            Store(Fma(pull - Lanes(Field.LastPull, i), new(multiple), pull), ref Lanes(Field.Pull), i);
            Store(value, ref Lanes(Field.LastValue), i);
            Store(pull, ref Lanes(Field.LastPull), i);
        }

        if (IsGrouped) Norms.FindCollapsed(LastValue, Value);
        return astray != default;
    }

    /// <summary>Where a coefficient belongs after <see cref="Extrapolate"/>: one that was not free stays where it was.</summary>
    [MethodImpl(Inline)]
    public double Mended(int slot)
    {
        if (IsGrouped) return Norms.IsCollapsed(slot) ? 0 : Value[slot];
        double last = LastValue[slot];
        return last == 0 && HasKink(slot) ? 0 : Clip(slot, last, Value[slot]);
    }

    [MethodImpl(Inline)]
    private bool HasKink(int slot) => Lasso[slot] * LassoStrength > 0;

    [MethodImpl(Inline)]
    private ref double Lanes(Field field) =>
        ref At(ref MemoryMarshal.GetArrayDataReference(_fields), (nint)field * _capacity);

    [MethodImpl(Inline)]
    private Vector<double> Lanes(Field field, int slot) => Load(ref Lanes(field), slot);

    private void Reserve(int count)
    {
        if (count <= _capacity) return;
        int capacity = (Math.Max(count, 2 * _capacity) + 7) & ~7;
        var fields = new double[checked(capacity * FieldCount)];
        for (int field = 0; field < FieldCount; field++) this[(Field)field].CopyTo(fields.AsSpan(field * capacity));
        (_fields, _capacity) = (fields, capacity);
    }

    private readonly struct WeightedSize : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Vector.Abs(x) * y;
    }

    private readonly struct WeightedSquare : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => x * x * y;
    }
}
