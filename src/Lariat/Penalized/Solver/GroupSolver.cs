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

    /// <summary>Returns whether the violation came within the target. The pulls are worked out from the anchor, before and after.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool Solve<THessian>(WorkingSet set, THessian hessian, double target, Workspace workspace) where THessian : IHessianProduct, allows ref struct
    {
        double best = double.PositiveInfinity, forcing = FirstForcing;
        for (int round = 0, idle = 0; ; round++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            set.PullFromAnchor(hessian, workspace);
            double violation = set.Measure();
            if (violation <= target) return true;
            if (round >= MostRounds + set.Count || idle >= MostIdleRounds) return false;
            bool changed = set.IsGrouped && Enter(set, hessian, workspace);
            if (changed) set.Measure();
            changed |= TakeNewtonStep(set, hessian, Math.Clamp(0.2 * target / violation, forcing, 0.3), workspace);
            idle = violation < 0.9 * best ? 0 : changed ? idle : idle + 1;
            best = Math.Min(best, violation);
            forcing = Math.Max(forcing / 10, 1e-10);
        }
    }

    /// <summary>Moves each group that wants to leave zero along its steepest ray, on which its norm is linear. Returns whether any did.</summary>
    [MethodImpl(Simd.Hot)]
    private static bool Enter<THessian>(WorkingSet set, THessian hessian, Workspace workspace) where THessian : IHessianProduct, allows ref struct
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> step = workspace.Zeros(set.Count);
        ReadOnlySpan<double> slopes = set.Slope, weights = set.Lasso;
        bool enters = false;
        for (int group = 0; group < set.Norms.Count; group++)
        {
            ReadOnlySpan<int> slots = set.Norms[group];
            double largest = 0, gain = 0, curvature = 0;
            if (set.Norms.Dot(group, set.Value, set.Value) > 0) continue;
            foreach (int slot in slots) largest = Math.Max(largest, Math.Abs(slopes[slot]));
            if (largest <= set.Noise) continue;
            foreach (int slot in slots) step[slot] = slopes[slot] * (weights[slots[0]] / weights[slot]) * (weights[slots[0]] / weights[slot]);
            foreach (int slot in slots)
            {
                gain += slopes[slot] * step[slot];
                curvature += set.RidgeStrength * set.Ridge[slot] * step[slot] * step[slot];
                foreach (int other in slots.Length <= BlockPreconditioner.LargestBlock ? slots : [slot]) curvature += step[slot] * hessian.Entry(slot, other) * step[other];
            }

            foreach (int slot in slots) step[slot] *= curvature > 0 ? gain / curvature : 1;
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
    private static bool TakeNewtonStep<THessian>(WorkingSet set, THessian hessian, double forcing, Workspace workspace) where THessian : IHessianProduct, allows ref struct
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> direction = workspace.Zeros(set.Count), directionChange = workspace.Zeros(set.Count);
        Span<double> step = workspace.Doubles(set.Count), change = workspace.Doubles(set.Count);
        FindDirection(set, hessian, forcing, direction, directionChange, workspace);
        int groups = set.IsGrouped ? set.Norms.Count : 0;
        Span<double> crossings = workspace.Doubles(groups);
        double first = double.PositiveInfinity, length = 1;
        for (int group = 0; group < groups; group++)
        {
            double inward = -set.Norms.Dot(group, set.Value, direction);
            first = Math.Min(first, crossings[group] = inward > 0 ? set.Norms.Dot(group, set.Value, set.Value) / inward : double.PositiveInfinity);
        }

        for (int halving = 0; halving < MostHalvings; halving++, length = length > first ? Math.Max(first, length / 4) : length / 2)
        {
            Vectors.Scale(length, direction, step);
            Vectors.Scale(length, directionChange, change);
            for (int group = 0; group < groups && length >= first; group++)
            {
                foreach (int slot in crossings[group] <= length ? set.Norms[group] : []) step[slot] = -set.Value[slot];
            }

            if (length >= first)
            {
                change.Clear();
                hessian.Subtract(step, change, workspace);
            }

            double linear = Vectors.Dot(set.Slope, step);
            if (!(linear - (Curvature(set, step, change) / 2) - Bending(set, groups, step) > 1e-4 * Math.Abs(linear))) continue;
            Vectors.AddScaled(1, step, set.Value);
            return length >= first;
        }

        return false;
    }

    /// <summary>Writes the Newton step of the free slots, and what it changes in the pulls.</summary>
    [MethodImpl(Simd.Hot)]
    private static void FindDirection<THessian>(WorkingSet set, THessian hessian, double forcing, Span<double> step, Span<double> change, Workspace workspace)
        where THessian : IHessianProduct, allows ref struct
    {
        using Workspace.Frame frame = workspace.Enter();
        int count = set.Count;
        var penalty = new PenaltyCurvature(set, workspace);
        var preconditioner = BlockPreconditioner.Of(set, hessian, penalty, workspace);
        Span<double> residual = workspace.Doubles(count), solved = workspace.Doubles(count), direction = workspace.Zeros(count);
        Span<double> pulled = workspace.Doubles(count), image = workspace.Doubles(count), strictness = workspace.Doubles(count);
        for (int slot = 0; slot < count; slot++) strictness[slot] = penalty.IsFree[slot] ? set.Strictness[slot] : 0;
        set.Slope.CopyTo(residual);
        double goal = forcing * Excess(residual, strictness, set.Noise / 4, image), previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < 50 + (10 * count) && Excess(residual, strictness, set.Noise / 4, image) > goal; iteration++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            preconditioner.Apply(residual, solved);
            double energy = Vectors.Dot(residual, solved);
            Vectors.AddScaled(energy / previous, direction, solved, direction);
            pulled.Clear();
            hessian.Subtract(direction, pulled, workspace);
            penalty.Multiply(direction, image);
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

    /// <summary>The largest part of a slope that is beyond rounding, times its strictness.</summary>
    private static double Excess(ReadOnlySpan<double> slopes, ReadOnlySpan<double> strictness, double noise, Span<double> scratch)
    {
        Vectors.Abs(slopes, scratch);
        Vectors.Add(-noise, scratch, scratch);
        Vectors.Multiply(scratch, strictness, scratch);
        return Math.Max(0, Vectors.Extremes(scratch).Greatest);
    }

    /// <summary>stepᵀ(H + ridge)·step, given the change in the pulls.</summary>
    private static double Curvature(WorkingSet set, ReadOnlySpan<double> step, ReadOnlySpan<double> change) =>
        (set.RidgeStrength > 0 ? set.RidgeStrength * Vectors.SquaresAbout(0, step, set.Ridge) : 0) - Vectors.Dot(step, change);

    /// <summary>What a step adds to the norms beyond their tangents, in a form that does not cancel.</summary>
    [MethodImpl(Simd.Hot)]
    private static double Bending(WorkingSet set, int groups, ReadOnlySpan<double> step)
    {
        double total = 0;
        for (int group = 0; group < groups; group++)
        {
            double length = Math.Sqrt(set.Norms.Dot(group, set.Value, set.Value));
            if (length == 0) continue;
            double outward = set.Norms.Dot(group, set.Value, step) / length, reach = length + outward, sideways = 0;
            foreach (int slot in set.Norms[group])
            {
                double across = set.Lasso[slot] * (step[slot] - (outward / length * set.Value[slot]));
                sideways += across * across;
            }

            double next = Math.Sqrt((reach * reach) + sideways);
            total += reach > 0 ? sideways / (next + reach) : next - reach;
        }

        return set.LassoStrength * total;
    }
}
