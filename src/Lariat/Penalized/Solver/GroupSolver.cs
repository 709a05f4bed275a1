using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Minimises a quadratic under a penalty on groups. As in <see cref="DirectSolver"/>, a cheap step brings in the groups that should move and a
/// Newton step then moves all the free ones. A norm's curvature changes with every step, so no factor is kept: conjugate gradients find the step.
/// </summary>
internal static class GroupSolver
{
    private const int MostRounds = 200;
    private const int MostIdleRounds = 5;
    private const int MostHalvings = 50;

    // What the first round's conjugate gradients leave of the slopes at the least; each later round may go ten times further.
    private const double FirstForcing = 1e-3;

    /// <summary>Returns whether the violation came within the target. The pulls are left freshly computed from the anchor.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool Solve<THessian>(WorkingSet set, THessian hessian, double target, Workspace workspace) where THessian : IHessianProduct, allows ref struct
    {
        double violation = set.Measure(), best = double.PositiveInfinity, forcing = FirstForcing;
        for (int round = 0, idle = 0; round < MostRounds + set.Count && idle < MostIdleRounds; round++, forcing = Math.Max(forcing / 10, 1e-10))
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            bool changed = violation > target && set.IsGrouped && Enter(set, hessian, workspace);
            if (changed) violation = set.Measure();
            if (violation > target) changed |= TakeNewtonStep(set, hessian, Math.Clamp(0.5 * target / violation, forcing, 0.5), workspace);
            set.PullFromAnchor(hessian, workspace);
            violation = set.Measure();
            if (violation <= target) return true;
            idle = violation < 0.9 * best ? 0 : changed ? idle : idle + 1;
            best = changed ? violation : Math.Min(best, violation);
        }

        return false;
    }

    /// <summary>Moves each group that wants to leave zero along its steepest ray, on which its norm is linear. Returns whether any did.</summary>
    [MethodImpl(Simd.Hot)]
    private static bool Enter<THessian>(WorkingSet set, THessian hessian, Workspace workspace) where THessian : IHessianProduct, allows ref struct
    {
        using Workspace.Frame frame = workspace.Enter();
        GroupNorms norms = set.Norms;
        Span<double> step = workspace.Zeros(set.Count), diagonal = workspace.Doubles(set.Count), lengths = norms.Lengths(set.Value, workspace);
        ReadOnlySpan<double> slopes = set.Slope;
        hessian.Diagonal(diagonal);
        Vectors.AddScaled(set.RidgeStrength, set.Ridge, diagonal);
        bool enters = false;
        for (int group = 0; group < lengths.Length; group++)
        {
            if (lengths[group] > 0) continue;
            ReadOnlySpan<int> slots = norms.Groups[group];
            double largest = 0, gain = 0, curvature = 0;
            foreach (int slot in slots) largest = double.MaxNative(largest, norms.Squares[slot] > 0 ? Math.Abs(slopes[slot]) : 0);
            if (largest <= set.Noise) continue;
            foreach (int slot in slots) step[slot] = slopes[slot] * norms.InverseSquares[slot];
            double size = 0;
            foreach (int slot in slots) size = Math.Max(size, Math.Abs(step[slot]));
            foreach (int slot in slots) step[slot] /= size;
            bool isJoined = slots.Length <= BlockPreconditioner.LargestBlock && hessian.Joins(slots);
            foreach (int slot in slots)
            {
                gain += slopes[slot] * step[slot];
                curvature += step[slot] * diagonal[slot] * step[slot];
                foreach (int other in isJoined ? slots : []) curvature += other == slot ? 0 : step[slot] * hessian.Entry(slot, other) * step[other];
            }

            foreach (int slot in slots) step[slot] *= curvature > 0 ? gain / curvature : gain;
            enters = true;
        }

        if (!enters) return false;
        Span<double> change = workspace.Zeros(set.Count);
        hessian.Subtract(step, change, workspace);
        double length = Vectors.Dot(slopes, step) / Curvature(set, step, change);
        if (length is not (> 0 and < double.PositiveInfinity)) length = 1;
        Vectors.AddScaled(length, step, set.Value);
        Vectors.AddScaled(length, change, set.Pull);
        return true;
    }

    /// <summary>A group that would pass zero stops there. Returns whether one did.</summary>
    [MethodImpl(Simd.Hot)]
    private static bool TakeNewtonStep<THessian>(WorkingSet set, THessian hessian, double forcing, Workspace workspace)
        where THessian : IHessianProduct, allows ref struct
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> direction = workspace.Zeros(set.Count), directionChange = workspace.Zeros(set.Count);
        Span<double> step = workspace.Doubles(set.Count), change = workspace.Doubles(set.Count);
        FindDirection(set, hessian, forcing, direction, directionChange, workspace);
        Span<double> crossings = set.IsGrouped ? Crossings(set, direction, workspace) : [];
        double first = crossings.IsEmpty ? double.PositiveInfinity : Vectors.Extremes(crossings).Least, length = 1;
        for (int halving = 0; halving < MostHalvings; halving++, length = length > first ? Math.Max(first, length / 4) : length / 2)
        {
            Vectors.Scale(length, direction, step);
            Vectors.Scale(length, directionChange, change);
            if (length >= first)
            {
                for (int slot = 0; slot < step.Length; slot++)
                {
                    if (crossings[set.Norms.Groups.GroupOf(slot)] <= length && set.Lasso[slot] > 0) step[slot] = -set.Value[slot];
                }

                change.Clear();
                hessian.Subtract(step, change, workspace);
            }

            double linear = Vectors.Dot(set.Slope, step), bending = set.IsGrouped ? Bending(set, step, workspace) : 0;
            if (!(linear - (Curvature(set, step, change) / 2) - bending > 1e-4 * Math.Abs(linear))) continue;
            Vectors.AddScaled(1, step, set.Value);
            return length >= first;
        }

        return false;
    }

    /// <summary>By group, in the workspace's current scope: the multiple of a direction at which it passes zero.</summary>
    [MethodImpl(Simd.Hot)]
    private static Span<double> Crossings(WorkingSet set, ReadOnlySpan<double> direction, Workspace workspace)
    {
        GroupNorms norms = set.Norms;
        Span<double> crossings = norms.Dot(norms.Squares, set.Value, set.Value, workspace), outward = norms.Dot(norms.Squares, set.Value, direction, workspace);
        for (int group = 0; group < crossings.Length; group++)
            crossings[group] = outward[group] < 0 ? crossings[group] / -outward[group] : double.PositiveInfinity;
        return crossings;
    }

    /// <summary>Writes the Newton step of the free slots, and what it changes in the pulls.</summary>
    [MethodImpl(Simd.Hot)]
    private static void FindDirection<THessian>(WorkingSet set, THessian hessian, double forcing, Span<double> step, Span<double> change, Workspace workspace)
        where THessian : IHessianProduct, allows ref struct
    {
        using Workspace.Frame frame = workspace.Enter();
        int count = set.Count;
        var penalty = new PenaltyCurvature(set, workspace);
        var preconditioner = BlockPreconditioner.Of(hessian, penalty, workspace);
        Span<double> residual = workspace.Doubles(count), solved = workspace.Doubles(count), direction = workspace.Zeros(count);
        Span<double> pulled = workspace.Doubles(count), image = workspace.Doubles(count), strictness = workspace.Doubles(count);
        Vectors.Multiply(penalty.Free, set.Strictness, strictness);
        set.Slope.CopyTo(residual);
        double goal = forcing * Excess(residual, strictness, set.Noise / 4, image), previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < 50 + (10 * count) && Excess(residual, strictness, set.Noise / 4, image) > goal; iteration++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            preconditioner.Apply(residual, solved, workspace);
            double energy = Vectors.Dot(residual, solved);
            Vectors.AddScaled(energy / previous, direction, solved, direction);
            pulled.Clear();
            hessian.Subtract(direction, pulled, workspace);
            penalty.Multiply(direction, image, workspace);
            Vectors.AddScaled(-1, pulled, image);

            // Along a flat direction the objective falls until some group reaches zero, which the search along the step will find.
            double curvature = Vectors.Dot(direction, image), least = 1e-13 * energy, length = energy / Math.Max(curvature, least);
            if (!double.IsFinite(length) || (curvature <= least && !set.IsGrouped)) return;
            Vectors.AddScaled(length, direction, step);
            Vectors.AddScaled(length, pulled, change);
            Vectors.AddScaled(-length, image, residual);
            if (curvature <= least) return;
            previous = energy;
        }
    }

    /// <summary>The largest slope that is more than rounding, times its strictness.</summary>
    private static double Excess(ReadOnlySpan<double> slopes, ReadOnlySpan<double> strictness, double noise, Span<double> scratch)
    {
        Loops.Map(new GroupNorms.BeyondNoise(noise), slopes, strictness, scratch);
        return Vectors.MaxAbs(scratch);
    }

    /// <summary>stepᵀ(H + ridge)·step, given the change in the pulls.</summary>
    private static double Curvature(WorkingSet set, ReadOnlySpan<double> step, ReadOnlySpan<double> change) =>
        (set.RidgeStrength > 0 ? set.RidgeStrength * Vectors.SquaresAbout(0, step, set.Ridge) : 0) - Vectors.Dot(step, change);

    /// <summary>What a step adds to the norms beyond their tangents, in a form that does not cancel.</summary>
    [MethodImpl(Simd.Hot)]
    private static double Bending(WorkingSet set, ReadOnlySpan<double> step, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        GroupNorms norms = set.Norms;
        Span<double> squares = norms.Dot(norms.Squares, set.Value, set.Value, workspace), growth = norms.Dot(norms.Squares, set.Value, step, workspace);
        Span<double> across = workspace.Doubles(step.Length);
        for (int group = 0; group < growth.Length; group++) growth[group] = squares[group] > 0 ? growth[group] / squares[group] : 0;
        norms.Groups.Scale(growth, set.Value, across);
        Vectors.AddScaled(-1, across, step, across);
        Span<double> sideways = norms.Dot(norms.Squares, across, across, workspace);
        double total = 0;
        for (int group = 0; group < growth.Length; group++)
        {
            double reach = Math.Sqrt(squares[group]) * (1 + growth[group]), next = Math.Sqrt((reach * reach) + sideways[group]);
            total += reach > 0 ? sideways[group] / (next + reach) : next - reach;
        }

        return set.LassoStrength * total;
    }
}
