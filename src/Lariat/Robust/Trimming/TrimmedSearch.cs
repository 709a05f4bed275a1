namespace Lariat;

/// <summary>
/// Least trimmed squares and least median of squares, by concentration steps from many starts.
/// A small problem tries every subset that could be the optimum, and is then solved exactly.
/// </summary>
internal sealed class TrimmedSearch(ScaledDesign design, RobustOptions options, Workspace workspace)
{
    private const int MostSubsets = 20_000;
    private const int MostSteps = 2000;
    private const double RejectionLimit = 2.5;

    private readonly int _kept = options.KeptRows(design.Rows, design.Columns);
    private readonly bool _minimax = options.Method == RobustMethod.LeastMedianOfSquares;

    private TrimmedSample All => new(design.Z, design.Y, _kept, _minimax);

    public RobustSolution Solve()
    {
        int n = design.Rows, exactSize = _minimax ? design.Columns + 1 : _kept;
        bool exhaustive = RowSubsets.Count(n, exactSize) <= Math.Min(MostSubsets, 200 * MostSubsets / n);
        var search = new StartSearch<Concentration>(All, options, workspace);
        TrialFit[] best;
        if (search.CanSubsample && !exhaustive)
        {
            best = search.FromSubsamples();
            best = TrialFit.Best(search.Refine(best, 10), Math.Min(3, (best.Length + 1) / 2));
        }
        else best = TrialFit.Best(exhaustive ? search.FromEverySubset(exactSize) : search.FromPlanes(options.Starts ?? 3000), _minimax ? 200 : 50);

        options.Progress?.Report(0.8);
        TrialFit[] finalists = [.. best, new(design.LeastSquares(workspace))];
        var job = new FinishJob(All, finalists);
        workspace.Run(finalists.Length, ref job);
        return Describe(TrialFit.Best(finalists, 1)[0]) with { Exhaustive = exhaustive };
    }

    /// <summary>The scale and the rejected rows, by the two stages of Rousseeuw and Leroy (1987, §5.1).</summary>
    private RobustSolution Describe(TrialFit winner)
    {
        double[] residuals = new double[design.Rows];
        DesignSums.Residuals(design.Z, design.Y, winner.Coefficients, residuals, workspace);
        double n = design.Rows, p = design.Columns, rounding = ScaledDesign.Rounding(winner.Coefficients);

        // The kept share of normal errors lies within ±q; the first scale is consistent for them, and enlarged for small samples.
        double share = Math.Min(_kept, n - 0.5) / n, q = Distributions.NormalQuantile((1 + share) / 2);
        double first = (1 + (5 / (n - p))) * winner.Objective / (_minimax ? q : Math.Sqrt(_kept * Distributions.ChiSquaredCdf(q * q, 3) / share));
        double[] weights = RobustSolution.Within(Math.Max(RejectionLimit * first, rounding), residuals);
        double scale = Math.Sqrt(Vectors.SquaresAbout(0, residuals, weights) / Math.Max(1, Vectors.Sum(weights) - p));
        if (winner.Objective <= rounding * (_minimax ? 1 : Math.Sqrt(_kept))) scale = 0;
        return new(winner.Coefficients, residuals, RobustSolution.Within(scale == 0 ? 1e3 * rounding : RejectionLimit * scale, residuals), scale)
        {
            Objective = scale == 0 ? 0 : winner.Objective * winner.Objective,
            KeptRows = _kept,
            Converged = winner.Settled,
        };
    }

    private readonly ref struct FinishJob(TrimmedSample sample, TrialFit[] candidates) : IJob
    {
        private readonly TrimmedSample _sample = sample;

        public void Run(int piece, Workspace workspace)
        {
            double[] b = candidates[piece].Coefficients;
            double objective = Concentration.Over(_sample, workspace).Finish(b, MostSteps, out bool settled);
            candidates[piece] = new(b, objective, Settled: settled);
        }
    }
}
