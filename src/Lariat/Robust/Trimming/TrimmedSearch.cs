namespace Lariat;

/// <summary>
/// Least trimmed squares and least median of squares. Many starts take two concentration steps each; the best go on, in ever fewer
/// numbers and on ever more rows. A small problem tries every subset that could be the optimum, and is then solved exactly.
/// </summary>
internal sealed class TrimmedSearch(ScaledDesign design, RobustOptions options, Workspace workspace)
{
    private const int MostSubsets = 20_000;
    private const int Groups = 5;
    private const int StartsPerPiece = 50;
    private const int MostSteps = 2000;
    private const double RejectionLimit = 2.5;

    private readonly int _kept = options.KeptRows(design.Rows, design.Columns);
    private readonly bool _minimax = options.Method == RobustMethod.LeastMedianOfSquares;

    private TrimmedSample All => new(design.Z, design.Y, _kept, _minimax);

    public RobustSolution Solve()
    {
        int n = design.Rows, p = design.Columns, groupRows = Math.Max(300, 10 * p), exactSize = _minimax ? p + 1 : _kept;
        bool exhaustive = RowSubsets.Count(n, exactSize) <= Math.Min(MostSubsets, 200 * MostSubsets / n);
        Candidate[] best;
        if (n > 2 * groupRows && !exhaustive) best = SearchSubsamples(groupRows);
        else
        {
            int starts = options.Starts ?? 3000, size = exhaustive ? exactSize : RowSubsets.Count(n, p) <= starts ? p : 0;
            best = Best(Explore(All, 1, size == 0 ? starts : RowSubsets.Count(n, size), size), _minimax ? 200 : 50);
        }

        options.Progress?.Report(0.8);
        Candidate winner = Best(Refine(All, [.. best, new(design.LeastSquares(workspace))], MostSteps), 1)[0];
        return Describe(winner) with { Exhaustive = exhaustive };
    }

    private static Candidate[] Best(IEnumerable<Candidate> candidates, int count) =>
        [.. candidates.Where(candidate => !double.IsNaN(candidate.Objective)).OrderBy(candidate => candidate.Objective)
            .DistinctBy(candidate => (float)candidate.Objective).Take(count)];

    /// <summary>Starts in small disjoint groups of rows, then their union, then samples ten times larger each time until all rows are in.</summary>
    private Candidate[] SearchSubsamples(int groupRows)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> order = workspace.Take<int>(design.Rows);
        for (int i = 0; i < order.Length; i++) order[i] = i;
        new SeededRandom((ulong)options.Seed).Shuffle(order);
        int groups = Math.Min(Groups, design.Rows / groupRows);
        TrimmedSample merged = All.Gather(order[..(groups * groupRows)], workspace);
        Candidate[] best = [.. Explore(merged, groups, options.Starts ?? 500, 0).GroupBy(candidate => candidate.Group).SelectMany(group => Best(group, 10))];
        best = Best(Refine(merged, best, 3), 10);
        options.Progress?.Report(0.6);
        for (long rows = 10L * merged.Rows; 2 * rows < design.Rows; rows *= 10)
        {
            order[..(int)rows].Sort();
            best = Best(Refine(All.Gather(order[..(int)rows], workspace), best, 10), (best.Length + 1) / 2);
        }

        return Best(Refine(All, best, 10), Math.Min(3, (best.Length + 1) / 2));
    }

    /// <summary>Makes starts from every subset of a size or, if that is 0, at random. Each piece's best come back.</summary>
    private IEnumerable<Candidate> Explore(TrimmedSample sample, int groups, int starts, int subsetSize)
    {
        var found = new Candidate[(((starts - 1) / StartsPerPiece / groups) + 1) * groups][];
        var job = new ExploreJob(sample, groups, starts, subsetSize, options, found);
        workspace.Run(found.Length, ref job);
        return found.SelectMany(piece => piece);
    }

    private Candidate[] Refine(TrimmedSample sample, Candidate[] candidates, int steps)
    {
        var job = new RefineJob(sample, candidates, steps);
        workspace.Run(candidates.Length, ref job);
        return candidates;
    }

    /// <summary>The scale and the rejected rows, by the two stages of Rousseeuw and Leroy (1987, §5.1).</summary>
    private RobustSolution Describe(Candidate winner)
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

    private readonly record struct Candidate(double[] Coefficients, double Objective = 0, int Group = 0, bool Settled = false);

    private ref struct ExploreJob(TrimmedSample sample, int groups, int starts, int subsetSize, RobustOptions options, Candidate[][] found) : IJob
    {
        private readonly TrimmedSample _sample = sample;
        private int _done;

        public void Run(int piece, Workspace workspace)
        {
            int rows = _sample.Rows / groups, first = (int)((long)starts * piece / found.Length);
            var steps = new Concentration(_sample.Slice(piece % groups * rows, rows), workspace);
            var random = new SeededRandom(SeededRandom.Mix((ulong)options.Seed) + (ulong)piece);
            Span<int> order = workspace.Take<int>(rows);
            for (int i = 0; i < rows; i++) order[i] = i;
            var candidates = new Candidate[(int)(starts * (piece + 1L) / found.Length) - first];
            for (int k = 0; k < candidates.Length; k++)
            {
                double[] b = new double[_sample.Z.Columns];
                if (subsetSize == 0) steps.Draw(ref random, order, b);
                else steps.FitRows(RowSubsets.At(first + k, rows, order[..subsetSize]), b);
                candidates[k] = new(b, double.IsFinite(Vectors.Dot(b, b)) ? steps.Improve(b, 2, out _) : double.NaN, piece % groups);
            }

            found[piece] = Best(candidates, 10);
            options.Progress?.Report(0.5 * Interlocked.Increment(ref _done) / found.Length);
        }
    }

    private readonly ref struct RefineJob(TrimmedSample sample, Candidate[] candidates, int steps) : IJob
    {
        private readonly TrimmedSample _sample = sample;

        public void Run(int piece, Workspace workspace)
        {
            var concentration = new Concentration(_sample, workspace);
            double[] b = candidates[piece].Coefficients;
            double objective = steps == MostSteps ? concentration.Finish(b, steps, out bool settled) : concentration.Improve(b, steps, out settled);
            candidates[piece] = new(b, objective, Settled: settled);
        }
    }
}
