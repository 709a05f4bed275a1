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

    /// <summary>A path stops predicting its next point after this many predictions in a row that were worse than the last point.</summary>
    private const int MostFailedPredictions = 3;

    private readonly RowBand _band = new(design, workspace);
    private int _failedPredictions;

    /// <summary>The residuals of the last solution.</summary>
    public double[] Residuals { get; } = new double[design.Rows];

    /// <summary>The last solution's subgradient of the loss in each row's residual, between 2τ − 2 and 2τ.</summary>
    public double[] Duals { get; } = new double[design.Rows];

    /// <summary>Each column's product with the duals, which is minus the gradient of the loss.</summary>
    public double[] DualProducts { get; } = new double[design.Columns];

    /// <summary>Moves b, which has an entry for each of the goal's columns, to the optimum. Returns whether that was verified.</summary>
    public bool Solve(QuantileGoal goal, Span<double> b, QuantileStart start)
    {
        bool verified = true;
        if (start != QuantileStart.Adjacent) _failedPredictions = 0;
        if (b.Length > 0) verified = SolveInBands(goal, b, start);
        else
        {
            design.Y.CopyTo(Residuals, 0);
            for (int i = 0; i < design.Rows; i++) Duals[i] = Math.Sign(design.Y[i]) + (2 * goal.Tau) - 1;
        }

        // The reduced problem has given the products of its own columns.
        int[] others = [.. Enumerable.Range(0, design.Columns).Except(goal.Columns)];
        double[] products = new double[others.Length];
        if (others.Length > 0) DesignSums.Project(design.Z, Duals, products, workspace, others);
        for (int k = 0; k < others.Length; k++) DualProducts[others[k]] = products[k];
        return verified;
    }

    /// <summary>The weighted mean check loss of the last solution, in the caller's units.</summary>
    public double MeanLoss(double tau) => TotalLoss(tau) * design.ResponseScale / design.TotalWeight;

    /// <summary>Moves the intercept, if there is one, so that a share of about τ of the residuals is negative.</summary>
    public void Recentre(Span<double> b, double tau)
    {
        if (design.First == 0) return;
        using Workspace.Frame frame = workspace.Enter();
        Span<double> unweighted = workspace.Doubles(design.Rows);
        DesignSums.Residuals(design.Z, design.Y, b, unweighted, workspace);
        for (int i = 0; i < design.RowScales.Length; i++) unweighted[i] /= design.RowScales[i];
        b[0] += OrderStatistics.Quantile(unweighted, tau, workspace);
    }

    private double TotalLoss(double tau) => Loops.Sum(new CheckLoss(tau), Residuals, Residuals);

    private void SetResiduals(QuantileGoal goal, ReadOnlySpan<double> b) => DesignSums.Residuals(design.Z, design.Y, b, Residuals, workspace, goal.Columns);

    /// <summary>Tries ever wider bands, and at last all the rows.</summary>
    private bool SolveInBands(QuantileGoal goal, Span<double> b, QuantileStart start)
    {
        int n = design.Rows, k = b.Length, sampled = Math.Max(20 * k, (int)Math.Cbrt((double)k * n * n));
        double band = sampled, sampleBand = Math.Max(sampled, 2 * BandWidth * n * Math.Sqrt(goal.Tau * (1 - goal.Tau) * k / sampled));
        bool canSample = 6 * sampled < n, mayBreakTies = canSample && 4 * sampleBand < n, hasResiduals = false;
        if (canSample && start == QuantileStart.Far)
        {
            FitSample(goal, b, sampled, jitter: 0);
            band = sampleBand;
        }

        if (canSample && start == QuantileStart.Adjacent) hasResiduals = TryPredict(goal, b, sampled);
        for (; 2 * band < n; band *= 2, hasResiduals = false)
        {
            if (!hasResiduals) SetResiduals(goal, b);
            (double width, double tied) = _band.Measure(Residuals, (int)band);
            if (width < tied && mayBreakTies)
            {
                if (SolveAmongTies(goal, b, sampled, (int)sampleBand, tied) is { } verifiedAmongTies) return verifiedAmongTies;
                mayBreakTies = false;
                SetResiduals(goal, b);
            }

            _band.Cut(Residuals, Math.Max(width, tied));
            if (SolveInBand(goal, b, (int)band, start != QuantileStart.Adjacent) is { } verified) return verified;
        }

        Array.Clear(_band.Sides);
        return SolveReduced(goal, b, start != QuantileStart.Adjacent);
    }

    /// <summary>Fits a sample, whose responses may be jittered by up to a given size; the fit must then resolve that size.</summary>
    private void FitSample(QuantileGoal goal, Span<double> b, int count, double jitter)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> rows = _band.Sample(count);
        AbsoluteProblem problem = goal.Pose(design, rows, [], (double)count / design.Rows, workspace);
        for (int k = 0; k < count && jitter > 0; k++) problem.Y[k] += jitter * Noise(rows[k]);
        InteriorPoint.Approach(problem, b, 1e-3 * (jitter > 0 ? jitter : 1), workspace);
    }

    /// <summary>
    /// A step along a path does not shrink as the rows grow, but the band does, so the step is first taken on a sample. A linear term gives
    /// the sample the gradient of all rows at the last solution, and the error is then small when the step is. Returns whether that gained,
    /// in which case b and the residuals are the prediction's.
    /// </summary>
    private bool TryPredict(QuantileGoal goal, Span<double> b, int count)
    {
        if (_failedPredictions == MostFailedPredictions) return false;
        using Workspace.Frame frame = workspace.Enter();
        Span<int> rows = _band.Sample(count);
        double share = (double)count / design.Rows, before = (2 * TotalLoss(goal.Tau)) + goal.Penalty(b);
        AbsoluteProblem problem = goal.Pose(design, rows, [], share, workspace);
        Span<double> duals = workspace.Zeros(problem.Rows), products = workspace.Doubles(b.Length);
        for (int k = 0; k < count; k++) duals[k] = Duals[rows[k]];
        DesignSums.Project(problem.Z, duals, products, workspace);
        for (int j = 0; j < b.Length; j++) problem.Linear[j] += products[j] - (share * DualProducts[goal.Columns[j]]);

        double[] predicted = b.ToArray();
        InteriorPoint.Approach(problem, predicted, 1e-3, workspace);
        SetResiduals(goal, predicted);
        bool gained = (2 * TotalLoss(goal.Tau)) + goal.Penalty(predicted) < before;
        _failedPredictions = gained ? 0 : _failedPredictions + 1;
        if (gained) predicted.CopyTo(b);
        return gained;
    }

    /// <summary>
    /// A row that the optimum passes through may count on either side, so long as the sides balance. Jittering the response parts the
    /// ties, and a fit to a sample then gives most of them sides that nearly do; a band of the usual size makes up the rest.
    /// </summary>
    private bool? SolveAmongTies(QuantileGoal goal, Span<double> b, int sampled, int band, double jitter)
    {
        double[] trial = b.ToArray();
        FitSample(goal, trial, sampled, jitter);
        for (int rows = band; rows <= 2 * band; rows *= 2)
        {
            SetResiduals(goal, trial);
            AddNoise(jitter, Residuals);
            _band.Cut(Residuals, _band.Measure(Residuals, rows).Width);
            if (SolveInBand(goal, trial, rows, approach: true) is not { } verified) continue;
            trial.CopyTo(b);
            return verified;
        }

        return null;
    }

    /// <summary>Null, with b as it was, if the band proves too narrow.</summary>
    private bool? SolveInBand(QuantileGoal goal, Span<double> b, int band, bool approach)
    {
        double[] trial = b.ToArray();
        for (int round = 0; round < 8; round++)
        {
            bool verified = SolveReduced(goal, trial, approach && round == 0);
            int strays = _band.AdmitStrays(Residuals, ScaledDesign.Rounding(trial));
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
        Span<int> rows = _band.List();
        int count = rows.Length;
        AbsoluteProblem problem = goal.Pose(design, rows, count < design.Rows ? _band.Sides : [], 1, workspace);
        Span<double> duals = workspace.Doubles(problem.Rows), products = workspace.Doubles(b.Length);
        if (approach) InteriorPoint.Approach(problem, b, 1e-8, workspace);
        bool verified = Simplex.Solve(problem, b, duals, workspace);
        goal.ClearZeros(b);
        SetResiduals(goal, b);

        Vectors.Add((2 * goal.Tau) - 1, duals, duals);
        duals[(count + 2)..].Clear();
        Loops.Map(new BySide(duals[count], duals[count + 1]), _band.Sides, _band.Sides, Duals);
        for (int k = 0; k < count; k++) Duals[rows[k]] = duals[k];
        DesignSums.Project(problem.Z, duals, products, workspace);
        for (int j = 0; j < b.Length; j++) DualProducts[goal.Columns[j]] = products[j];
        return verified;
    }

    [MethodImpl(Simd.Hot)]
    private static void AddNoise(double size, Span<double> values)
    {
        for (int i = 0; i < values.Length; i++) values[i] += size * Noise(i);
    }

    /// <summary>A row's own number, uniform between −1 and 1.</summary>
    [MethodImpl(Simd.Inline)]
    private static double Noise(int row) => (long)SeededRandom.Mix((ulong)row + 1) * (1.0 / long.MaxValue);

    private readonly struct CheckLoss(double tau) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Vector.MaxNative(x * tau, x * (tau - 1));
    }

    private readonly struct BySide(double above, double below) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) =>
            Vector.ConditionalSelect(Vector.GreaterThan(x, default), new Vector<double>(above), new Vector<double>(below));
    }
}
