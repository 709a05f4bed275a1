using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// The Hessian of the penalty at a working set's values, over the free slots: a diagonal, less one outer product for each group that is not
/// at zero. With r = ‖d∘θ‖ that group's norm has λα·(d²/r − (d²θ)(d²θ)ᵀ/r³). It lives in the scope of the workspace that it was made in.
/// </summary>
internal readonly ref struct PenaltyCurvature
{
    private readonly WorkingSet _set;

    [MethodImpl(Simd.Hot)]
    public PenaltyCurvature(WorkingSet set, Workspace workspace)
    {
        _set = set;
        Diagonal = workspace.Doubles(set.Count);
        Radial = workspace.Zeros(set.Count);
        IsFree = workspace.Take<bool>(set.Count);
        Vectors.Scale(set.RidgeStrength, set.Ridge, Diagonal);
        for (int slot = 0; slot < set.Count; slot++) IsFree[slot] = set.IsFree(slot);
        for (int group = 0; group < Groups; group++)
        {
            double length = Math.Sqrt(set.Norms.Dot(group, set.Value, set.Value)), tension = length > 0 ? set.LassoStrength / length : 0;
            double radial = length > 0 ? Math.Sqrt(tension) / length : 0;
            foreach (int slot in set.Norms[group])
            {
                double square = set.Lasso[slot] * set.Lasso[slot];
                Diagonal[slot] += tension * square;
                Radial[slot] = radial * square * set.Value[slot];
                IsFree[slot] = length > 0;
            }
        }
    }

    public Span<double> Diagonal { get; }

    /// <summary>The vector of each group's outer product.</summary>
    public Span<double> Radial { get; }

    public Span<bool> IsFree { get; }

    /// <summary>The number of groups whose norms count.</summary>
    public int Groups => _set.IsGrouped ? _set.Norms.Count : 0;

    [MethodImpl(Simd.Hot)]
    public void Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        Vectors.Multiply(vector, Diagonal, product);
        for (int group = 0; group < Groups; group++)
        {
            double along = 0;
            foreach (int slot in _set.Norms[group]) along += Radial[slot] * vector[slot];
            foreach (int slot in _set.Norms[group]) product[slot] -= along * Radial[slot];
        }
    }
}
