using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// The Hessian of the penalty at a working set's values, over the free slots: a diagonal, less one outer product for each group that is not
/// at zero. With r = ‖d∘θ‖ that group's norm has λα·(d²/r − (d²θ)(d²θ)ᵀ/r³). It lives in the scope of the workspace that it was made in.
/// </summary>
internal readonly ref struct PenaltyCurvature
{
    [MethodImpl(Simd.Hot)]
    public PenaltyCurvature(WorkingSet set, Workspace workspace)
    {
        Diagonal = workspace.Zeros(set.Count);
        Radial = workspace.Zeros(set.Count);
        Free = set.IsGrouped ? workspace.Doubles(set.Count) : set.MarkFree(workspace);
        if (set.IsGrouped)
        {
            GroupNorms norms = set.Norms;
            Span<double> lengths = norms.Lengths(set.Value, workspace), factors = workspace.Doubles(lengths.Length);
            Groups = norms.Groups;
            Loops.Map(new GroupNorms.Quotient(set.LassoStrength), lengths, lengths, factors);
            Groups.Scale(factors, norms.Squares, Diagonal);
            for (int group = 0; group < factors.Length; group++) factors[group] = lengths[group] > 0 ? Math.Sqrt(factors[group]) / lengths[group] : 0;
            Vectors.Multiply(norms.Squares, set.Value, Radial);
            Groups.Scale(factors, Radial, Radial);
            for (int slot = 0; slot < Free.Length; slot++) Free[slot] = Diagonal[slot] > 0 ? 1 : 0;
            foreach (int slot in norms.Loose) Free[slot] = set.IsFree(slot) ? 1 : 0;
        }

        Vectors.AddScaled(set.RidgeStrength, set.Ridge, Diagonal);
    }

    public Span<double> Diagonal { get; }

    /// <summary>The vector of each group's outer product.</summary>
    public Span<double> Radial { get; }

    /// <summary>1 for a slot in which the objective is smooth, and otherwise 0.</summary>
    public Span<double> Free { get; }

    /// <summary>Null if no norm counts.</summary>
    public SlotGroups? Groups { get; }

    [MethodImpl(Simd.Hot)]
    public void Multiply(ReadOnlySpan<double> vector, Span<double> product, Workspace workspace)
    {
        Vectors.Multiply(vector, Diagonal, product);
        Groups?.AddOuterProducts(-1, [], Radial, vector, product, workspace);
    }
}
