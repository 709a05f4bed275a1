using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// The inverse of each group's own block of the Hessian, penalty included; zero for a slot that is not free. The loss's part of a block is taken as
/// diagonal, for the Sherman-Morrison formula, unless the group is small and its entries are known. It lives in the scope of the workspace that it was made in.
/// </summary>
internal readonly ref struct BlockPreconditioner
{
    public const int LargestBlock = 32;

    private const double SmallestPivot = 1e-10;

    private readonly SlotGroups? _groups;

    // With D the diagonal and u the penalty's outer product: 1/D, u/D, and by group 1 / (1 − uᵀD⁻¹u).
    private readonly Span<double> _reciprocals;
    private readonly Span<double> _radial;
    private readonly Span<double> _gains;

    // The groups that are factored, and the Cholesky factor of each in turn, row by row and with reciprocals on its diagonal.
    private readonly Span<int> _factored;
    private readonly Span<double> _factors;

    private BlockPreconditioner(
        scoped in PenaltyCurvature penalty, ReadOnlySpan<double> diagonal, Span<int> factored, Span<double> factors, Workspace workspace)
    {
        _groups = penalty.Groups;
        _factored = factored;
        _factors = factors;
        _reciprocals = workspace.Doubles(diagonal.Length);
        _radial = workspace.Doubles(diagonal.Length);
        _gains = workspace.Doubles(_groups?.Count ?? 0);
        Vectors.AddScaled(1, diagonal, penalty.Diagonal, _reciprocals);
        Loops.Map(new GroupNorms.Quotient(1), _reciprocals, _reciprocals, _reciprocals);
        Vectors.Multiply(_reciprocals, penalty.Free, _reciprocals);
        Vectors.Multiply(_reciprocals, penalty.Radial, _radial);
        _groups?.Dot(_radial, penalty.Radial, _gains, workspace);
        foreach (ref double gain in _gains) gain = 1 / Math.Max(1 - gain, 1e-14);
    }

    [MethodImpl(Simd.Hot)]
    public static BlockPreconditioner Of<THessian>(THessian hessian, scoped in PenaltyCurvature penalty, Workspace workspace)
        where THessian : IHessianProduct, allows ref struct
    {
        Span<double> diagonal = workspace.Doubles(penalty.Free.Length);
        hessian.Diagonal(diagonal);
        Span<int> factored = workspace.Take<int>(penalty.Groups?.Count ?? 0);
        int count = 0, room = 0;
        for (int group = 0; group < factored.Length; group++)
        {
            ReadOnlySpan<int> slots = penalty.Groups![group];
            if (slots.Length > LargestBlock || penalty.Radial[slots[0]] == 0 || !hessian.Joins(slots)) continue;
            factored[count++] = group;
            room += slots.Length * (slots.Length + 1) / 2;
        }

        Span<double> factors = workspace.Doubles(room), rest = factors;
        foreach (int group in factored[..count]) rest = rest[Factor(hessian, penalty, penalty.Groups![group], rest)..];
        return new(penalty, diagonal, factored[..count], factors, workspace);
    }

    [MethodImpl(Simd.Hot)]
    public void Apply(ReadOnlySpan<double> vector, Span<double> result, Workspace workspace)
    {
        Vectors.Multiply(vector, _reciprocals, result);
        if (_groups is null) return;
        _groups.AddOuterProducts(1, _gains, _radial, vector, result, workspace);
        using Workspace.Frame frame = workspace.Enter();
        Span<double> scratch = workspace.Doubles(LargestBlock);
        ReadOnlySpan<double> rest = _factors;
        foreach (int group in _factored) rest = rest[Solve(rest, _groups[group], vector, result, scratch)..];
    }

    /// <summary>Returns the length of the factor.</summary>
    [MethodImpl(Simd.Hot)]
    private static int Factor<THessian>(THessian hessian, scoped in PenaltyCurvature penalty, ReadOnlySpan<int> slots, Span<double> factor)
        where THessian : IHessianProduct, allows ref struct
    {
        int row = 0;
        for (int i = 0; i < slots.Length; row += ++i)
        {
            for (int j = 0, above = 0; j <= i; above += ++j)
            {
                double entry = hessian.Entry(slots[i], slots[j]), sum = entry - (penalty.Radial[slots[i]] * penalty.Radial[slots[j]]),
                    own = penalty.Diagonal[slots[i]];
                for (int k = 0; k < j; k++) sum -= factor[row + k] * factor[above + k];
                factor[row + j] = j < i ? sum * factor[above + j]
                    : penalty.Free[slots[i]] / Math.Sqrt(Math.Max(sum + own, (SmallestPivot * entry) + (1e-15 * own) + 1e-200));
            }
        }

        return row;
    }

    /// <summary>Returns the length of the factor.</summary>
    [MethodImpl(Simd.Hot)]
    private static int Solve(ReadOnlySpan<double> factor, ReadOnlySpan<int> slots, ReadOnlySpan<double> vector, Span<double> result, Span<double> scratch)
    {
        int row = 0;
        for (int i = 0; i < slots.Length; row += ++i)
        {
            double sum = vector[slots[i]];
            for (int k = 0; k < i; k++) sum -= factor[row + k] * scratch[k];
            scratch[i] = sum * factor[row + i];
        }

        for (int i = slots.Length - 1, at = row - slots.Length; i >= 0; at -= i--)
        {
            double value = result[slots[i]] = scratch[i] * factor[at + i];
            for (int k = 0; k < i; k++) scratch[k] -= factor[at + k] * value;
        }

        return row;
    }
}
