using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Minimises twice the summed check loss, Σ|r| + (2τ − 1)Σr, plus Σ (lassoⱼ|bⱼ| + ½ ridgeⱼbⱼ²), over some columns of a design. With
/// many rows, those clearly above and below a first fit are added into two (Portnoy and Koenker, 1997). That can only lower the
/// objective, and does not if each stays on its side, so a solution that passes this check is exact for all the rows.
/// </summary>
internal sealed class QuantileSolver(ScaledDesign design, Workspace workspace)
{
    /// <summary>The band of rows kept apart reaches this many standard errors of the first fit to either side.</summary>
    private const double BandWidth = 2.6;

    private readonly double[] _sides = new double[design.Rows];
    private readonly double[] _scratch = new double[design.Rows];
    private double[]? _closeness;

    /// <summary>The residuals of the last solution.</summary>
    public double[] Residuals { get; } = new double[design.Rows];

    /// <summary>The last solution's subgradient of the loss in each row's residual, between 2τ − 2 and 2τ.</summary>
    public double[] Duals { get; } = new double[design.Rows];

    /// <summary>Moves b, which has an entry for each of the goal's columns, to the optimum. Returns whether that was verified.</summary>
    public bool Solve(QuantileGoal goal, Span<double> b, QuantileStart start)
    {
        int n = design.Rows, k = b.Length, sampled = Math.Max(20 * k, (int)Math.Cbrt((double)k * n * n));
        double band = sampled;
        if (k == 0)
        {
            for (int i = 0; i < n; i++) (Residuals[i], Duals[i]) = (design.Y[i], Math.Sign(design.Y[i]) + (2 * goal.Tau) - 1);
            return true;
        }

        if (start == QuantileStart.Far && 6 * sampled < n)
        {
            FitSample(goal, b, sampled);
            band = Math.Max(band, 2 * BandWidth * n * Math.Sqrt(goal.Tau * (1 - goal.Tau) * k / sampled));
        }

        for (; 2 * band < n; band *= 2)
        {
            if (SolveInBand(goal, b, (int)band, start) is { } verified) return verified;
        }

        Array.Clear(_sides);
        return SolveReduced(goal, b, start != QuantileStart.Adjacent);
    }

    /// <summary>The weighted mean check loss of the last solution, in the caller's units.</summary>
    public double MeanLoss(double tau) => Loops.Sum(new CheckLoss(tau), Residuals, Residuals) * design.ResponseScale / design.TotalWeight;

    /// <summary>Moves the intercept, if there is one, so that a share of about τ of the residuals is negative.</summary>
    public void Recentre(Span<double> b, double tau)
    {
        if (design.First == 0) return;
        DesignSums.Residuals(design.Z, design.Y, b, Residuals, workspace);
        ReadOnlySpan<double> ones = design.Z.Column(0);
        for (int i = 0; i < ones.Length; i++) _scratch[i] = Residuals[i] / ones[i];
        b[0] += OrderStatistics.Quantile(_scratch, tau, workspace);
    }

    private void FitSample(QuantileGoal goal, Span<double> b, int count)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> rows = workspace.Take<int>(count);
        var random = new SeededRandom((ulong)count);
        for (int k = 0; k < count; k++) rows[k] = (int)((((long)k * design.Rows) + random.Next(design.Rows)) / count);
        InteriorPoint.Approach(goal.Pose(design, rows, [], (double)count / design.Rows, workspace), b, 1e-3, workspace);
    }

    /// <summary>Null, with b as it was, if the band proves too narrow.</summary>
    [MethodImpl(Simd.Hot)]
    private bool? SolveInBand(QuantileGoal goal, Span<double> b, int band, QuantileStart start)
    {
        DesignSums.Residuals(design.Z, design.Y, b, Residuals, workspace, goal.Columns);
        Vectors.Multiply(Residuals, _closeness ??= Closeness(), _scratch);
        DesignSums.Sizes(_scratch, _scratch);

        // A band far thinner than its share of the rows has cut through a mass of ties, which have no side and must all be kept.
        double limit = OrderStatistics.AtRank(_scratch, band, workspace), widest = OrderStatistics.Quantile(_scratch, 0.95, workspace);
        limit = Math.Max(limit, 1e-2 * Math.Min(1, widest) * band / design.Rows);
        for (int i = 0; i < _sides.Length; i++) _sides[i] = Math.CopySign(_scratch[i] > limit ? 1 : 0, Residuals[i]);

        double[] trial = b.ToArray();
        for (int round = 0; round < 8; round++)
        {
            bool verified = SolveReduced(goal, trial, round == 0 && start != QuantileStart.Adjacent);
            double rounding = ScaledDesign.Rounding(trial);
            int strays = 0;
            for (int i = 0; i < _sides.Length; i++)
            {
                if (_sides[i] * Residuals[i] < -rounding * Math.Min(1, Math.Abs(design.Y[i]) + (1 / _closeness[i]))) (_sides[i], strays) = (0, strays + 1);
            }

            if (strays > band / 2) break;
            if (strays > 0) continue;
            trial.CopyTo(b);
            return verified;
        }

        return null;
    }

    /// <summary>Solves with the rows of each side added into one, and sets every row's residual and dual.</summary>
    [MethodImpl(Simd.Hot)]
    private bool SolveReduced(QuantileGoal goal, Span<double> b, bool approach)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> rows = workspace.Take<int>(design.Rows);
        int count = 0;
        for (int i = 0; i < _sides.Length; i++)
        {
            rows[count] = i;
            count += _sides[i] == 0 ? 1 : 0;
        }

        AbsoluteProblem problem = goal.Pose(design, rows[..count], count < design.Rows ? _sides : [], 1, workspace);
        Span<double> duals = workspace.Doubles(problem.Rows);
        if (approach) InteriorPoint.Approach(problem, b, 1e-8, workspace);
        bool verified = Simplex.Solve(problem, b, duals, workspace);
        goal.ClearZeros(b);
        DesignSums.Residuals(design.Z, design.Y, b, Residuals, workspace, goal.Columns);

        double tilt = (2 * goal.Tau) - 1, above = duals[count], below = duals[count + 1];
        Vectors.Scale(0.5 * (above - below), _sides, Duals);
        Vectors.Add(tilt + (0.5 * (above + below)), Duals, Duals);
        for (int k = 0; k < count; k++) Duals[rows[k]] = tilt + duals[k];
        return verified;
    }

    /// <summary>The reciprocal of each fitted value's standard error, up to a factor: that of the root of its row's leverage.</summary>
    private double[] Closeness()
    {
        const int BlockRows = 512;
        using Workspace.Frame frame = workspace.Enter();
        double[] closeness = new double[design.Rows];
        MatrixSpan buffer = workspace.Matrix(BlockRows + 8, design.Columns);
        for (int top = 0; top < design.Rows; top += BlockRows)
        {
            MatrixSpan block = buffer.Slice(0, 0, Math.Min(BlockRows, design.Rows - top), design.Columns);
            design.Z.Slice(top, 0, block.Rows, block.Columns).CopyTo(block);
            if (design.Factor is { } factor) Triangular.SolveLower(factor, block.Transpose(), workspace);
            DesignSums.RowSquares(block, closeness.AsSpan(top, block.Rows));
        }

        Loops.Map(new InverseRoot(design.Factor is null ? design.Columns : (double)design.Columns / design.Rows), closeness, closeness, closeness);
        return closeness;
    }

    private readonly struct CheckLoss(double tau) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Vector.MaxNative(x * tau, x * (tau - 1));
    }

    private readonly struct InverseRoot(double typical) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Vector.SquareRoot(new Vector<double>(typical) / (x + new Vector<double>(1e-200)));
    }
}
