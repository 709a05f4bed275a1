using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Minimises a penalised quadratic whose Hessian is held in memory. Coordinate descent brings in the coefficients that should move;
/// a Newton step then solves for all the free ones at once, which descent alone would crawl towards on correlated columns.
/// </summary>
internal sealed class DirectSolver(WorkingSet set)
{
    private const int MostRounds = 500;
    private const int MostIdleRounds = 3;

    // From this size on, a coefficient that enters in vain costs more than an extra round.
    private const int FewestToSettle = 64;

    // How much of the count of exits carries over from one solution to the next.
    private const double Memory = 0.8;
    private const double FewExits = 2;

    private readonly FaceFactor _face = new();

    // A running count of the coefficients that Newton steps have stopped. While there are few, entries are seldom in vain.
    private double _exits;

    /// <summary>
    /// Both triangles, over every slot of the working set, or those of one response if each has the same. Call <see cref="Forget"/> after changing
    /// existing entries.
    /// </summary>
    public GrowingSquare Hessian { get; } = new();

    public void Forget(int expectedSize = 0) => _face.Clear(expectedSize);

    /// <summary>Multiplies each row and each column of the Hessian by its factor, and keeps the factorisation where it can.</summary>
    [MethodImpl(Simd.Hot)]
    public void Rescale(ReadOnlySpan<double> factors, Workspace workspace)
    {
        MatrixSpan hessian = Hessian.Span;
        for (int j = 0; j < factors.Length; j++) Loops.Map(new ScaledProduct(factors[j]), hessian.Column(j), factors, hessian.Column(j));
        if (set.RidgeStrength > 0) Forget();
        else _face.Rescale(factors, workspace);
    }

    /// <summary>Starts from <see cref="WorkingSet.Extrapolate"/>, with signs and bounds mended and the pulls kept in step.</summary>
    [MethodImpl(Simd.Hot)]
    public void Extrapolate(double multiple)
    {
        if (!set.Extrapolate(multiple)) return;
        Span<double> values = set.Value;
        for (int slot = 0; slot < values.Length; slot++)
        {
            double mended = set.Mended(slot);
            if (mended != values[slot]) Move(slot, mended);
        }
    }

    /// <summary>Returns whether the violation came within the target. The pulls are left freshly computed from the anchor.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Solve(double target, Workspace workspace)
    {
        if (set.IsGrouped || set.Count > Hessian.Size) return GroupSolver.Solve(set, new StoredHessian(Hessian.Span), target, workspace);
        double violation = set.Measure(), best = double.PositiveInfinity;
        _exits = _face.Slots.Length < FewestToSettle ? 0 : Memory * _exits;
        for (int round = 0, idle = 0; round < MostRounds + set.Count && idle < MostIdleRounds; round++)
        {
            bool entered = false;
            if (violation > target)
            {
                // While the free coefficients are off their minimum, most of what pulls on the others is only that error.
                entered = (round == 0 && _exits >= FewExits && IsFaceUnsettled(target)) || Descend();
                TakeNewtonStep(target, workspace);
            }

            set.PullFromAnchor(new StoredHessian(Hessian.Span), workspace);
            violation = set.Measure();
            if (violation <= target) return true;
            idle = entered || violation < 0.9 * best ? 0 : idle + 1;
            best = entered ? violation : Math.Min(best, violation);
            workspace.Cancellation.ThrowIfCancellationRequested();
        }

        return false;
    }

    /// <summary>One coordinate step for each coefficient that wants to leave zero or a bound. Returns whether any did.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Descend()
    {
        bool entered = false;
        ReadOnlySpan<double> slopes = set.Slope;
        MatrixView hessian = Hessian.Span;
        for (int slot = 0; slot < slopes.Length; slot++)
        {
            if (Math.Abs(slopes[slot]) <= set.Noise || set.IsFree(slot)) continue;
            double curvature = hessian.At(slot, slot), value = set.Value[slot], reach = set.Pull[slot] + (curvature * value);
            double shrunk = Math.CopySign(Math.Max(Math.Abs(reach) - (set.Lasso[slot] * set.LassoStrength), 0), reach);
            double moved = set.Clip(slot, 0, shrunk / (curvature + (set.Ridge[slot] * set.RidgeStrength)));
            if (moved == value) continue;
            Move(slot, moved);
            entered = true;
        }

        if (entered) set.Measure();
        return entered;
    }

    [MethodImpl(Simd.Hot)]
    private bool IsFaceUnsettled(double target)
    {
        foreach (int slot in _face.Slots)
        {
            if (Math.Abs(set.Slope[slot]) * set.Strictness[slot] > target && set.IsFree(slot)) return true;
        }

        return false;
    }

    /// <summary>Steps to the minimum over the free coefficients. One that meets zero or a bound on the way stops there.</summary>
    [MethodImpl(Simd.Hot)]
    private void TakeNewtonStep(double target, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> slopes = workspace.Doubles(set.Count), steps = workspace.Doubles(set.Count), values = set.Value;
        bool isHalfSolved = _face.Follow(set, Hessian.Span, steps, workspace);
        ReadOnlySpan<int> slots = _face.Slots;
        ReadOnlySpan<double> bySlot = set.Slope, lower = set.Lower, upper = set.Upper;
        for (int i = 0; i < slots.Length; i++) slopes[i] = bySlot[slots[i]];
        double accuracy = set.RidgeStrength > 0 ? Math.Max(target / Vectors.MaxAbs(set.Strictness), set.Noise) / 4 : 0;

        for (; !slots.IsEmpty; slots = _face.Slots, isHalfSolved = false)
        {
            _face.Solve(set, slopes[..slots.Length], steps[..slots.Length], isHalfSolved, accuracy, workspace);
            (double fraction, int blocker, double wall) = (1, -1, 0);
            for (int i = 0; i < slots.Length; i++)
            {
                double from = values[slots[i]], to = from + steps[i];
                if (from * to > 0 && to > lower[slots[i]] && to < upper[slots[i]]) continue;
                double stop = set.Clip(slots[i], from, to);
                if (stop != to && (stop - from) / steps[i] <= fraction) (fraction, blocker, wall) = ((stop - from) / steps[i], i, stop);
            }

            if (blocker < 0)
            {
                for (int i = 0; i < slots.Length; i++) values[slots[i]] += steps[i];
                return;
            }

            for (int i = 0; i < slots.Length; i++)
            {
                ref double value = ref values[slots[i]];
                value = i == blocker ? wall : set.Clip(slots[i], value, value + (fraction * steps[i]));
            }

            _exits++;
            Vectors.Scale(1 - fraction, slopes[..slots.Length]);
            for (int i = slots.Length - 1; i >= 0; i--)
            {
                if (set.IsFree(slots[i])) continue;
                slopes[(i + 1)..slots.Length].CopyTo(slopes[i..]);
                _face.Remove([i], workspace);
            }
        }
    }

    private void Move(int slot, double value)
    {
        int own = slot < Hessian.Size ? slot : slot % Hessian.Size;
        Vectors.AddScaled(set.Value[slot] - value, Hessian.Span.Column(own), set.Pull.Slice(slot - own, Hessian.Size));
        set.Value[slot] = value;
    }

    private readonly struct ScaledProduct(double factor) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => x * (y * factor);
    }
}
