using System.Numerics;

namespace Lariat;

/// <summary>The scale of the residuals that some coefficients leave, given the last scale, which is 0 at first.</summary>
internal delegate double ScaleRule(ReadOnlySpan<double> residuals, ReadOnlySpan<double> b, double last);

/// <summary>
/// Solves Σ ψ(rᵢ/s) zᵢ = 0 together with a rule for the scale s. Reweighted least squares runs until its steps are small, which settles
/// the root that a redescending ψ leads to; Newton steps on one frozen Hessian then finish without another cross-product.
/// </summary>
internal sealed class MEstimator<TInfluence>(ScaledDesign design, TInfluence influence, RobustOptions options, Workspace workspace)
    where TInfluence : struct, IInfluence
{
    private const double NormalMedianSize = 0.6745;
    private const double NewtonRange = 0.02;
    private const int PatientIterations = 60;

    private readonly double[] _residuals = new double[design.Rows];
    private readonly double[] _weights = new double[design.Rows];
    private readonly double[] _scratch = new double[design.Rows];
    private readonly double[] _step = new double[design.Columns];
    private readonly Matrix _factor = new(design.Columns, design.Columns);

    /// <summary>By default, median|r| / 0.6745.</summary>
    public ScaleRule? ScaleRule { get; init; }

    public RobustSolution Solve(double[] b)
    {
        double scale = Measure(b, 0), exactBelow = 1e-3 * scale, last = double.PositiveInfinity, damping = 1, lastChange = 0;
        double newtonRange = NewtonRange;
        bool newton = false, converged = false;
        int iterations = 0;
        for (; ; iterations++)
        {
            // When most rows lie on a plane the scale shrinks for ever, so each large fall prompts a look for that plane.
            if (scale <= Math.Max(exactBelow, ScaledDesign.Rounding(b)))
            {
                if (TryExactFit(b, scale) is { } exact) return exact with { Iterations = iterations };
                exactBelow = 1e-2 * scale;
            }

            Loops.Map(new Weight(influence, 1 / scale), _residuals, _residuals, _weights);
            if (converged || iterations == options.MaxIterations) break;
            bool handover = !newton && last < newtonRange * scale;
            if (handover)
            {
                newton = HessianFactor(scale) is not null;

                // Should Newton's steps fail here, they are tried again much closer in.
                newtonRange = 0.1 * last / scale;
            }

            double size = newton ? Step() : 0;
            if (!newton || !(size <= (handover ? 4 : 0.7) * last))
            {
                newton = false;
                Reweigh();
                size = Step();
            }

            Vectors.AddScaled(1, _step, b);
            double change = Measure(b, scale) - scale, allowed = Math.Max(options.Tolerance * scale, StepRounding(b));
            converged = size <= allowed && Math.Abs(change) <= 4 * allowed;

            // The scale and the fit can chase each other round the solution; shorter steps in the scale break the cycle.
            if (iterations > PatientIterations && change * lastChange < 0) damping = Math.Max(0.05, 0.7 * damping);
            (scale, last, lastChange) = (scale + (damping * change), size, change);
            options.Progress?.Report(size < scale ? Math.Min(1, Math.Log(size / scale) / Math.Log(options.Tolerance)) : 0);
        }

        return new(b, _residuals, _weights, scale) { Iterations = iterations, Converged = converged };
    }

    /// <summary>slopesᵢ ← ψ′(rᵢ/s) at the last residuals.</summary>
    public void Slopes(double scale, Span<double> slopes) => Loops.Map(new Slope(influence, 1 / scale), _residuals, _residuals, slopes);

    /// <summary>The Cholesky factor of Σ ψ′(rᵢ/s) zᵢzᵢᵀ at the last residuals, until the next step; null unless that is definite.</summary>
    public Matrix? HessianFactor(double scale)
    {
        // ψ′ may be negative, so its two signs are added apart; few rows have the second.
        using Workspace.Frame frame = workspace.Enter();
        Slopes(scale, _scratch);
        _factor.Span.Clear();
        Span<int> rising = workspace.Take<int>(design.Rows), falling = workspace.Take<int>(design.Rows);
        int rises = 0, falls = 0;
        for (int i = 0; i < _scratch.Length; i++)
        {
            rising[rises] = falling[falls] = i;
            rises += _scratch[i] > 0 ? 1 : 0;
            falls += _scratch[i] < 0 ? 1 : 0;
        }

        DesignSums.Sizes(_scratch, _scratch);
        Vectors.SquareRoot(_scratch, _scratch);
        if (rises > 0) BlockedProduct.AddGram(1, new(design.Z) { RowScales = _scratch, RowList = rising[..rises] }, _factor, workspace);
        if (falls > 0) BlockedProduct.AddGram(-1, new(design.Z) { RowScales = _scratch, RowList = falling[..falls] }, _factor, workspace);
        return Cholesky.TryFactor(_factor, workspace) ? _factor : null;
    }

    /// <summary>
    /// Huber's (1981, §7.6) estimate for the last fit, over its scale: κ·√(Σ ψ² / (n − p)) / mean ψ′, with κ = 1 + p·var ψ′ / (n·(mean ψ′)²).
    /// Its square times s²(ZᵀZ)⁻¹ is the covariance. NaN unless the mean is positive.
    /// </summary>
    public double RelativeDeviation(double scale)
    {
        double n = design.Rows, p = design.Columns;
        Vectors.Multiply(_weights, _residuals, _scratch);
        double spread = Math.Sqrt(Vectors.Dot(_scratch, _scratch) / (n - p));
        Slopes(scale, _scratch);
        double mean = Vectors.Sum(_scratch) / n, variance = (Vectors.Dot(_scratch, _scratch) - (n * mean * mean)) / (n - 1);
        return mean > 0 ? spread * (1 + (p * variance / (n * mean * mean))) / mean / scale : double.NaN;
    }

    /// <summary>Sets the residuals and returns their scale.</summary>
    private double Measure(ReadOnlySpan<double> b, double last)
    {
        DesignSums.Residuals(design.Z, design.Y, b, _residuals, workspace);
        if (ScaleRule is not null) return ScaleRule(_residuals, b, last);
        DesignSums.Sizes(_residuals, _scratch);
        return OrderStatistics.Median(_scratch, workspace) / NormalMedianSize;
    }

    private void Reweigh()
    {
        Vectors.SquareRoot(_weights, _scratch);
        DesignSums.FactorGram(new(design.Z) { RowScales = _scratch }, _factor, workspace);
    }

    /// <summary>Solves the factor against Σ wᵢrᵢzᵢ, and returns the root mean square of the change in the fitted values, as the factor weighs them.</summary>
    private double Step()
    {
        Vectors.Multiply(_weights, _residuals, _scratch);
        DesignSums.Project(design.Z, _scratch, _step, workspace);
        Triangular.SolveLower(_factor, _step);
        double size = Vectors.Norm(_step) / Math.Sqrt(design.Rows);
        Triangular.SolveUpper(_factor.View.Transpose(), _step);
        return size;
    }

    /// <summary>The step that rounding alone would make, which matters when the errors are tiny beside the signal.</summary>
    private double StepRounding(ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int j = 0; j < b.Length; j++)
        {
            for (int i = j; i < b.Length; i++) sum += Math.Abs(b[i] * _factor.View.At(i, j));
        }

        return 2e-15 * (1 + Vectors.SumAbs(b) + (sum / Math.Sqrt(design.Rows)));
    }

    /// <summary>Fits the closer half of the rows; if that leaves no residual, the rows on the plane have weight 1 and the others 0.</summary>
    private RobustSolution? TryExactFit(double[] b, double scale)
    {
        double[] plane = [.. b];
        double rounding = ScaledDesign.Rounding(b);
        RobustSolution.Within(Math.Max(scale, rounding), _residuals).CopyTo(_weights, 0);
        Reweigh();
        Step();
        Vectors.AddScaled(1, _step, plane);
        if (Measure(plane, scale) > rounding && scale > rounding)
        {
            Measure(b, scale);
            return null;
        }

        return new(plane, _residuals, RobustSolution.Within(1e3 * rounding, _residuals), 0) { RelativeRoot = design.InverseRoot(1, workspace) };
    }

    private readonly struct Weight(TInfluence influence, double inverseScale) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => influence.Weight(Vector.Abs(x) * inverseScale);
    }

    private readonly struct Slope(TInfluence influence, double inverseScale) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => influence.Slope(Vector.Abs(x) * inverseScale);
    }
}
