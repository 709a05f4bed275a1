using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// The lasso part of a working set's penalty when slots share norms: λα·Σ ‖d∘θ‖ over the groups, where θ are a group's values and d their
/// lasso weights. For a group of one that is the plain lasso, which <see cref="WorkingSet"/> works out directly. A slot whose weight is 0 is
/// loose: it has no part in its group's norm, and may be pinned. There are no other bounds.
/// </summary>
internal sealed class GroupNorms(WorkingSet set)
{
    // What is measured or extrapolated has no workspace of its own.
    private readonly Workspace _scratch = new();
    private double[] _squares = [];
    private double[] _inverseSquares = [];
    private double[] _overlaps = [];
    private int[] _loose = [];
    private int _looseCount;

    public SlotGroups Groups { get; } = new();

    public int Count => Groups.Count;

    /// <summary>By slot: d².</summary>
    public ReadOnlySpan<double> Squares => _squares.AsSpan(0, set.Count);

    /// <summary>By slot: 1/d², or 0 for a loose one.</summary>
    public ReadOnlySpan<double> InverseSquares => _inverseSquares.AsSpan(0, set.Count);

    public ReadOnlySpan<int> Loose => _loose.AsSpan(0, _looseCount);

    [MethodImpl(Simd.Hot)]
    public void Arrange(ReadOnlySpan<double> labels)
    {
        Groups.Arrange(labels);
        Buffers.Reserve(ref _squares, set.Count);
        Buffers.Reserve(ref _inverseSquares, set.Count);
        Buffers.Reserve(ref _overlaps, set.Count);
        Buffers.Reserve(ref _loose, set.Count);
        _looseCount = 0;
        for (int slot = 0; slot < set.Count; slot++)
        {
            double square = _squares[slot] = set.Lasso[slot] * set.Lasso[slot];
            _inverseSquares[slot] = square > 0 ? 1 / square : 0;
            if (square == 0) _loose[_looseCount++] = slot;
        }
    }

    /// <summary>By group, in the workspace's current scope: Σ weight·x·y.</summary>
    public Span<double> Dot(ReadOnlySpan<double> weights, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Workspace workspace)
    {
        Span<double> sums = workspace.Doubles(Count);
        using Workspace.Frame frame = workspace.Enter();
        Span<double> weighted = workspace.Doubles(x.Length);
        Vectors.Multiply(weights, x, weighted);
        Groups.Dot(weighted, y, sums, workspace);
        return sums;
    }

    /// <summary>By group, in the workspace's current scope: ‖d∘x‖.</summary>
    public Span<double> Lengths(ReadOnlySpan<double> x, Workspace workspace) => Roots(Dot(Squares, x, x, workspace));

    /// <summary>By group, in the workspace's current scope: ‖pull / d‖, the λα below which it would move from zero.</summary>
    public Span<double> EntryLevels(Workspace workspace) => Roots(Dot(InverseSquares, set.Pull, set.Pull, workspace));

    public double Total(ReadOnlySpan<double> values)
    {
        using Workspace.Frame frame = _scratch.Enter();
        return Vectors.Sum(Lengths(values, _scratch));
    }

    /// <summary>Writes the slopes. Returns the largest length of a group's in its units, and the same in its strictness without what is rounding.</summary>
    [MethodImpl(Simd.Hot)]
    public (double Violation, double Excess) Measure()
    {
        using Workspace.Frame frame = _scratch.Enter();
        Span<double> tensions = Lengths(set.Value, _scratch), kept = EntryLevels(_scratch), held = _scratch.Doubles(set.Count), slopes = set.Slope;
        Loops.Map(new KeptPull(set.LassoStrength), kept, tensions, kept);
        Loops.Map(new Quotient(set.LassoStrength), tensions, tensions, tensions);

        // slope = kept·pull − (ridge + tension·d²)·θ
        Groups.Scale(tensions, Squares, held);
        Vectors.AddScaled(set.RidgeStrength, set.Ridge, held);
        Vectors.Multiply(held, set.Value, held);
        Groups.Scale(kept, set.Pull, slopes);
        Vectors.AddScaled(-1, held, slopes);
        foreach (int slot in Loose) slopes[slot] = set.Lower[slot] < set.Upper[slot] ? set.Pull[slot] : 0;
        if (!double.IsFinite(Vectors.Sum(slopes))) return (double.PositiveInfinity, double.PositiveInfinity);
        return (Longest(set.Unit, 0), Longest(set.Strictness, set.Noise));
    }

    /// <summary>Notes the groups that were at zero or have passed it, which is when they have turned by a right angle.</summary>
    public void FindCollapsed(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        using Workspace.Frame frame = _scratch.Enter();
        Dot(Squares, from, to, _scratch).CopyTo(_overlaps);
    }

    /// <summary>As of the last <see cref="FindCollapsed"/>.</summary>
    public bool IsCollapsed(int slot) => _overlaps[Groups.GroupOf(slot)] <= 0 && _squares[slot] > 0;

    private static Span<double> Roots(Span<double> squares)
    {
        Vectors.SquareRoot(squares, squares);
        return squares;
    }

    private double Longest(ReadOnlySpan<double> units, double noise)
    {
        Span<double> sizes = _scratch.Doubles(set.Count), squares = _scratch.Doubles(Count);
        Loops.Map(new BeyondNoise(noise), set.Slope, units, sizes);
        Groups.Dot(sizes, sizes, squares, _scratch);
        return Math.Sqrt(Vectors.MaxAbs(squares));
    }

    /// <summary>A number over x, or 0 where x is 0.</summary>
    internal readonly struct Quotient(double numerator) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Simd.Where(Vector.GreaterThan(x, default), new Vector<double>(numerator) / x);
    }

    /// <summary>|x|·y, or 0 where x is rounding.</summary>
    internal readonly struct BeyondNoise(double noise) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Simd.Where(Vector.GreaterThan(Vector.Abs(x), new(noise)), Vector.Abs(x) * y);
    }

    /// <summary>From a group's entry level and its length: all of its pull, or at zero what soft thresholding leaves.</summary>
    private readonly struct KeptPull(double lasso) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Vector.ConditionalSelect(
            Vector.GreaterThan(y, default), Vector<double>.One,
            Simd.Where(Vector.GreaterThan(x, new(lasso)), Vector<double>.One - (new Vector<double>(lasso) / x)));
    }
}
