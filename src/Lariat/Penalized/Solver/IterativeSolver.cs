using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>A Hessian XᵀWX over a working set, known only by its three factors.</summary>
internal interface IFactoredHessian
{
    /// <summary>The length of X·v.</summary>
    int ImageLength { get; }

    /// <summary>image ← X·values.</summary>
    void SetImage(ReadOnlySpan<double> values, Span<double> image, Workspace workspace);

    /// <summary>image ← image + X·values, for values that are nearly all zero.</summary>
    void AddImage(ReadOnlySpan<double> values, Span<double> image, Workspace workspace);

    /// <summary>weighted ← W·image.</summary>
    void Weigh(ReadOnlySpan<double> image, Span<double> weighted, Workspace workspace);

    /// <summary>products ← Xᵀ·rows.</summary>
    void Project(ReadOnlySpan<double> rows, Span<double> products, Workspace workspace);

    void Diagonal(Span<double> diagonal, Workspace workspace);
}

/// <summary>
/// Minimises a penalised quadratic over a working set too large to factor, by conjugate gradients on the slopes. A coefficient that
/// would change sign or pass a bound stops there and the others carry on, so the support is found without restarts.
/// </summary>
internal static class IterativeSolver
{
    private const int MostIterations = 20_000;
    private const int MostHalvings = 40;

    [MethodImpl(Hot)]
    public static void Solve(WorkingSet set, IFactoredHessian hessian, double target, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        if (set.IsGrouped)
        {
            set.AnchorHere();
            GroupSolver.Solve(set, new ImplicitHessian(hessian, set.Count, workspace), target, workspace);
            return;
        }

        int count = set.Count, length = hessian.ImageLength;
        Span<double> scales = workspace.Doubles(count), scaled = workspace.Doubles(count), lastScaled = workspace.Zeros(count);
        Span<double> direction = workspace.Zeros(count), trial = workspace.Doubles(count), change = workspace.Doubles(count);
        Span<double> image = workspace.Doubles(length), stepImage = workspace.Doubles(length), weighted = workspace.Doubles(length);
        hessian.Diagonal(scales, workspace);
        for (int slot = 0; slot < count; slot++) scales[slot] = 1 / (scales[slot] + (set.Ridge[slot] * set.RidgeStrength));

        double lastEnergy = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations && set.Measure() > target; iteration++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();

            // Polak and Ribière's weight falls to zero by itself when the last direction has stopped being useful.
            Vectors.Multiply(set.Slope, scales, scaled);
            double energy = Vectors.Dot(set.Slope, scaled);
            Vectors.AddScaled(Math.Max(0, (energy - Vectors.Dot(set.Slope, lastScaled)) / lastEnergy), direction, scaled, direction);
            scaled.CopyTo(lastScaled);
            lastEnergy = energy;
            double descent = HoldBack(set, direction);
            if (!(descent > 0.1 * energy))
            {
                scaled.CopyTo(direction);
                descent = energy;
            }

            hessian.SetImage(direction, image, workspace);
            hessian.Weigh(image, weighted, workspace);
            double ridge = set.RidgeStrength > 0 ? set.RidgeStrength * Vectors.SquaresAbout(0, direction, set.Ridge) : 0;
            double step = descent / (Vectors.Dot(image, weighted) + ridge);
            if (!double.IsFinite(step)) return;

            for (int halving = 0; ; halving++, step /= 2)
            {
                if (halving == MostHalvings) return;
                bool clipped = Advance(set, direction, step, trial, change);
                if (!clipped)
                {
                    if (halving > 0) hessian.Weigh(image, weighted, workspace);
                    Vectors.Scale(step, weighted);
                    break;
                }

                Vectors.Scale(step, image, stepImage);
                hessian.AddImage(change, stepImage, workspace);
                hessian.Weigh(stepImage, weighted, workspace);
                if (Gain(set, trial, change) > Vectors.Dot(stepImage, weighted) / 2) break;
            }

            trial.CopyTo(set.Value);
            hessian.Project(weighted, change, workspace);
            Vectors.AddScaled(-1, change, set.Pull);
        }
    }

    /// <summary>Stops the coefficients at zero or a bound that the direction would move against their slope. Returns slopeᵀdirection.</summary>
    [MethodImpl(Hot)]
    private static double HoldBack(WorkingSet set, Span<double> direction)
    {
        ReadOnlySpan<double> values = set.Value, slopes = set.Slope, lower = set.Lower, upper = set.Upper;
        int i = 0;
        for (; i <= direction.Length - Width; i += Width)
        {
            Vector<double> value = Load(ref Start(values), i), way = Load(ref Start(direction), i);
            Vector<long> stuck = Vector.Equals(value, default) | Vector.Equals(value,
                Load(ref Start(lower), i)) | Vector.Equals(value, Load(ref Start(upper), i));
            Store(Where(~stuck | Vector.GreaterThan(way * Load(ref Start(slopes), i), default), way), ref Start(direction), i);
        }

        for (; i < direction.Length; i++)
        {
            if (!set.IsFree(i) && !(direction[i] * slopes[i] > 0)) direction[i] = 0;
        }

        return Vectors.Dot(slopes, direction);
    }

    /// <summary>Writes the clipped end of a step, and what clipping changed. Returns whether it changed anything.</summary>
    [MethodImpl(Hot)]
    private static bool Advance(WorkingSet set, ReadOnlySpan<double> direction, double step, Span<double> trial, Span<double> change)
    {
        Vectors.AddScaled(step, direction, set.Value, change);
        set.Clip(change, trial);
        Vectors.AddScaled(-1, change, trial, change);
        return Vectors.MaxAbs(change) > 0;
    }

    /// <summary>What a move to the trial point gains before the loss's curvature is paid for. No sign changes on the way.</summary>
    [MethodImpl(Hot)]
    private static double Gain(WorkingSet set, ReadOnlySpan<double> trial, Span<double> move)
    {
        Vectors.AddScaled(-1, set.Value, trial, move);
        double ridge = set.RidgeStrength > 0 ? set.RidgeStrength / 2 * Vectors.SquaresAbout(0, move, set.Ridge) : 0;
        return Vectors.Dot(set.Slope, move) - ridge;
    }
}
