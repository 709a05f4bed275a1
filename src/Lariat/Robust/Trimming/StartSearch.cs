namespace Lariat;

/// <summary>Steps that lower a high-breakdown objective on one sample of rows.</summary>
internal interface IDescent<TSelf> where TSelf : IDescent<TSelf>, allows ref struct
{
    /// <summary>Takes its buffers in the workspace's current scope.</summary>
    static abstract TSelf Over(in TrimmedSample sample, Workspace workspace);

    /// <summary>The start that a subset of the rows gives.</summary>
    void FitRows(ReadOnlySpan<int> rows, Span<double> b);

    /// <summary>Takes steps until they stop gaining or run out, and returns the objective.</summary>
    double Improve(Span<double> b, int steps, out bool settled);
}

/// <summary>Coefficients on their way to a local minimum.</summary>
internal readonly record struct TrialFit(double[] Coefficients, double Objective = 0, int Group = 0, bool Settled = false)
{
    public static TrialFit[] Best(IEnumerable<TrialFit> candidates, int count) =>
        [.. candidates.Where(candidate => !double.IsNaN(candidate.Objective)).OrderBy(candidate => candidate.Objective)
            .DistinctBy(candidate => (float)candidate.Objective).Take(count)];
}

/// <summary>
/// Looks for the least of an objective's many local minima (Rousseeuw and Van Driessen, 2006). Many starts take two steps each; the best
/// go on, in ever fewer numbers and on ever more rows.
/// </summary>
internal readonly ref struct StartSearch<TDescent>(TrimmedSample all, RobustOptions options, Workspace workspace)
    where TDescent : IDescent<TDescent>, allows ref struct
{
    private const int Groups = 5;
    private const int StartsPerPiece = 50;

    private readonly TrimmedSample _all = all;

    /// <summary>Whether the rows are many enough for <see cref="FromSubsamples"/>.</summary>
    public bool CanSubsample => _all.Rows > 2 * GroupRows;

    private int GroupRows => Math.Max(300, 10 * _all.Z.Columns);

    /// <summary>Starts from planes through p rows: all of them if they are no more than the starts, and otherwise random ones.</summary>
    public IEnumerable<TrialFit> FromPlanes(int starts) =>
        RowSubsets.Count(_all.Rows, _all.Z.Columns) <= starts ? FromEverySubset(_all.Z.Columns) : Explore(_all, 1, starts, 0);

    public IEnumerable<TrialFit> FromEverySubset(int size) => Explore(_all, 1, RowSubsets.Count(_all.Rows, size), size);

    /// <summary>Starts in small disjoint groups of rows, then their union, then samples ten times larger each time, short of all rows.</summary>
    public TrialFit[] FromSubsamples()
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> order = workspace.Take<int>(_all.Rows);
        for (int i = 0; i < order.Length; i++) order[i] = i;
        new SeededRandom((ulong)options.Seed).Shuffle(order);
        int groups = Math.Min(Groups, _all.Rows / GroupRows);
        TrimmedSample merged = _all.Gather(order[..(groups * GroupRows)], workspace);
        IEnumerable<TrialFit> found = Explore(merged, groups, options.Starts ?? 500, 0);
        TrialFit[] best = [.. found.GroupBy(candidate => candidate.Group).SelectMany(group => TrialFit.Best(group, 10))];
        best = TrialFit.Best(Refine(merged, best, 3), 10);
        options.Progress?.Report(0.6);
        for (long rows = 10L * merged.Rows; 2 * rows < _all.Rows; rows *= 10)
        {
            order[..(int)rows].Sort();
            best = TrialFit.Best(Refine(_all.Gather(order[..(int)rows], workspace), best, 10), (best.Length + 1) / 2);
        }

        return best;
    }

    /// <summary>Improves each candidate, in place, on all rows.</summary>
    public TrialFit[] Refine(TrialFit[] candidates, int steps) => Refine(_all, candidates, steps);

    /// <summary>Makes starts from every subset of a size or, if that is 0, at random. Each piece's best come back.</summary>
    private IEnumerable<TrialFit> Explore(TrimmedSample sample, int groups, int starts, int subsetSize)
    {
        var found = new TrialFit[(((starts - 1) / StartsPerPiece / groups) + 1) * groups][];
        var job = new ExploreJob(sample, groups, starts, subsetSize, options, found);
        workspace.Run(found.Length, ref job);
        return found.SelectMany(piece => piece);
    }

    private TrialFit[] Refine(TrimmedSample sample, TrialFit[] candidates, int steps)
    {
        var job = new RefineJob(sample, candidates, steps);
        workspace.Run(candidates.Length, ref job);
        return candidates;
    }

    private ref struct ExploreJob(TrimmedSample sample, int groups, int starts, int subsetSize, RobustOptions options, TrialFit[][] found) : IJob
    {
        private readonly TrimmedSample _sample = sample;
        private int _done;

        public void Run(int piece, Workspace workspace)
        {
            int rows = _sample.Rows / groups, first = (int)((long)starts * piece / found.Length);
            TrimmedSample group = _sample.Slice(piece % groups * rows, rows);
            var steps = TDescent.Over(group, workspace);
            var basis = new RowBasis(group.Z.Columns);
            var random = new SeededRandom(SeededRandom.Mix((ulong)options.Seed) + (ulong)piece);
            Span<int> order = workspace.Take<int>(rows);
            for (int i = 0; i < rows; i++) order[i] = i;
            var candidates = new TrialFit[(int)(starts * (piece + 1L) / found.Length) - first];
            for (int k = 0; k < candidates.Length; k++)
            {
                double[] b = new double[group.Z.Columns];
                if (subsetSize == 0) Draw(group, basis, ref random, order, b);
                else steps.FitRows(RowSubsets.At(first + k, rows, order[..subsetSize]), b);
                candidates[k] = new(b, double.IsFinite(Vectors.Dot(b, b)) ? steps.Improve(b, 2, out _) : double.NaN, piece % groups);
            }

            found[piece] = TrialFit.Best(candidates, 10);
            options.Progress?.Report(0.5 * Interlocked.Increment(ref _done) / found.Length);
        }

        /// <summary>The plane through random rows, passing over any that depend on those drawn, as most do when a factor has rare levels.</summary>
        private static void Draw(in TrimmedSample group, RowBasis basis, ref SeededRandom random, Span<int> order, Span<double> b)
        {
            basis.Reset();
            for (int i = 0; i < order.Length && !basis.IsFull; i++)
            {
                int other = i + random.Next(order.Length - i);
                (order[i], order[other]) = (order[other], order[i]);
                basis.TryHold(group.Z, order[i], 1e-9);
            }

            basis.PassThrough(group.Z, group.Y, b);
        }
    }

    private readonly ref struct RefineJob(TrimmedSample sample, TrialFit[] candidates, int steps) : IJob
    {
        private readonly TrimmedSample _sample = sample;

        public void Run(int piece, Workspace workspace)
        {
            double[] b = candidates[piece].Coefficients;
            double objective = TDescent.Over(_sample, workspace).Improve(b, steps, out bool settled);
            candidates[piece] = new(b, objective, Settled: settled);
        }
    }
}
