using System.Numerics;

namespace Lariat;

/// <summary>
/// The M-scale of 50% breakdown: the s for which Σ ρ(rᵢ/s) = (n − p)/2, where ρ(u) = 1 − (1 − t)³ and t = min((u/c)², 1)
/// (Rousseeuw and Yohai, 1984).
/// </summary>
internal static class BisquareScale
{
    /// <summary>The c that makes the mean of ρ one half for standard normal errors.</summary>
    public const double Tuning = 1.54764;

    private const int MostSteps = 500;

    /// <summary>The scale; 0 if so many residuals are rounding that the equation has no root.</summary>
    /// <param name="residuals">The residuals.</param>
    /// <param name="b">The coefficients that left them.</param>
    /// <param name="guess">A scale to start from; 0 for none.</param>
    /// <param name="workspace">Scratch memory.</param>
    public static double Of(ReadOnlySpan<double> residuals, ReadOnlySpan<double> b, double guess, Workspace workspace)
    {
        double target = 0.5 * (residuals.Length - b.Length);
        if (Loops.Sum(new Beyond(ScaledDesign.Rounding(b)), residuals, residuals) <= target) return 0;
        double scale = guess > 0 ? guess : FirstGuess(residuals, b.Length, workspace);

        // Σρ is concave in 1/s², so Newton's steps in that overshoot at most once, and then close in from one side.
        for (int step = 0; step < MostSteps; step++)
        {
            double excess = TotalLoss(residuals, scale) - target;
            double factor = excess == 0 ? 1 : Math.Clamp(1 - (2 * excess / TotalSlope(residuals, scale)), 1.0 / 16, 1e6);
            scale /= Math.Sqrt(factor);
            if (!(Math.Abs(factor - 1) > 1e-7)) break;
        }

        return scale;
    }

    /// <summary>Σ ρ(uᵢ), with u = r/s.</summary>
    public static double TotalLoss(ReadOnlySpan<double> residuals, double scale) => Loops.Sum(new Loss(1 / (Tuning * scale)), residuals, residuals);

    /// <summary>Σ ρ′(uᵢ)uᵢ.</summary>
    public static double TotalSlope(ReadOnlySpan<double> residuals, double scale) => Loops.Sum(new Slope(1 / (Tuning * scale)), residuals, residuals);

    /// <summary>lossesᵢ ← ρ(uᵢ).</summary>
    public static void Losses(ReadOnlySpan<double> residuals, double scale, Span<double> losses) =>
        Loops.Map(new Loss(1 / (Tuning * scale)), residuals, residuals, losses);

    /// <summary>rootsᵢ ← 1 − tᵢ, the root of the row's weight in a reweighting step.</summary>
    public static void RootWeights(ReadOnlySpan<double> residuals, double scale, Span<double> roots) =>
        Loops.Map(new RootWeight(1 / (Tuning * scale)), residuals, residuals, roots);

    private static double FirstGuess(ReadOnlySpan<double> residuals, int coefficients, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> sizes = workspace.Doubles(residuals.Length);
        DesignSums.Sizes(residuals, sizes);
        return 1.5 * OrderStatistics.AtRank(sizes, (residuals.Length + coefficients - 1) / 2, workspace);
    }

    private static Vector<double> CappedSquare(Vector<double> x) => Vector.MinNative(x * x, Vector<double>.One);

    private readonly struct Beyond(double limit) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Simd.Where(Vector.GreaterThan(Vector.Abs(x), new(limit)), Vector<double>.One);
    }

    private readonly struct Loss(double inverseReach) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y)
        {
            Vector<double> t = CappedSquare(x * inverseReach), three = new(3);
            return t * Simd.Fma(t, t - three, three);
        }
    }

    private readonly struct Slope(double inverseReach) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y)
        {
            Vector<double> t = CappedSquare(x * inverseReach), slack = Vector<double>.One - t;
            return 6 * t * (slack * slack);
        }
    }

    private readonly struct RootWeight(double inverseReach) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Vector<double>.One - CappedSquare(x * inverseReach);
    }
}
