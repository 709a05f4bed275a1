using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// The inverse of each small group's own block of the Hessian, penalty included, and of the diagonal elsewhere; zero for a slot that is not
/// free. It lives in the scope of the workspace that it was made in.
/// </summary>
internal readonly ref struct BlockPreconditioner
{
    public const int LargestBlock = 32;

    private const double SmallestPivot = 1e-10;

    private readonly GroupNorms _norms;
    private readonly Span<double> _reciprocals;

    // The groups that have a block, and the Cholesky factor of each in turn, row by row and with reciprocals on its diagonal.
    private readonly Span<int> _groups;
    private readonly Span<double> _factors;

    private BlockPreconditioner(GroupNorms norms, Span<double> reciprocals, Span<int> groups, Span<double> factors)
    {
        _norms = norms;
        _reciprocals = reciprocals;
        _groups = groups;
        _factors = factors;
    }

    [MethodImpl(Simd.Hot)]
    public static BlockPreconditioner Of<THessian>(WorkingSet set, THessian hessian, in PenaltyCurvature penalty, Workspace workspace)
        where THessian : IHessianProduct, allows ref struct
    {
        Span<double> reciprocals = workspace.Doubles(set.Count);
        for (int slot = 0; slot < reciprocals.Length; slot++)
            reciprocals[slot] = penalty.IsFree[slot] ? 1 / Math.Max(hessian.Entry(slot, slot) + penalty.Diagonal[slot], 1e-200) : 0;
        Span<int> groups = workspace.Take<int>(penalty.Groups);
        int count = 0, room = 0;
        for (int group = 0; group < groups.Length; group++)
        {
            ReadOnlySpan<int> slots = set.Norms[group];
            if (slots.Length > LargestBlock || !penalty.IsFree[slots[0]]) continue;
            groups[count++] = group;
            room += slots.Length * (slots.Length + 1) / 2;
        }

        Span<double> factors = workspace.Doubles(room), rest = factors;
        foreach (int group in groups[..count])
        {
            ReadOnlySpan<int> slots = set.Norms[group];
            for (int i = 0, row = 0; i < slots.Length; row += ++i)
            {
                for (int j = 0, above = 0; j <= i; above += ++j)
                {
                    double entry = hessian.Entry(slots[i], slots[j]), sum = entry - (penalty.Radial[slots[i]] * penalty.Radial[slots[j]]);
                    for (int k = 0; k < j; k++) sum -= rest[row + k] * rest[above + k];
                    rest[row + j] = j < i ? sum * rest[above + j]
                        : 1 / Math.Sqrt(Math.Max(sum + penalty.Diagonal[slots[i]], (SmallestPivot * entry) + (1e-15 / reciprocals[slots[i]])));
                }
            }

            rest = rest[(slots.Length * (slots.Length + 1) / 2)..];
        }

        return new(set.Norms, reciprocals, groups[..count], factors);
    }

    [MethodImpl(Simd.Hot)]
    public void Apply(ReadOnlySpan<double> vector, Span<double> result)
    {
        Vectors.Multiply(vector, _reciprocals, result);
        Span<double> own = stackalloc double[LargestBlock];
        ReadOnlySpan<double> factor = _factors;
        foreach (int group in _groups)
        {
            ReadOnlySpan<int> slots = _norms[group];
            int row = 0;
            for (int i = 0; i < slots.Length; row += ++i)
            {
                double sum = vector[slots[i]];
                for (int k = 0; k < i; k++) sum -= factor[row + k] * own[k];
                own[i] = sum * factor[row + i];
            }

            for (int i = slots.Length - 1, at = row - slots.Length; i >= 0; at -= i--)
            {
                double value = result[slots[i]] = own[i] * factor[at + i];
                for (int k = 0; k < i; k++) own[k] -= factor[at + k] * value;
            }

            factor = factor[row..];
        }
    }
}
