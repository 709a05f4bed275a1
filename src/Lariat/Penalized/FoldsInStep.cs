namespace Lariat;

/// <summary>
/// Takes the folds of a cross-validation down the grid in step, so that their solvers share each <see cref="SharedPass"/>. Between passes
/// they run in parallel. Which folds share a pass depends on the data alone, never on the threads.
/// </summary>
internal sealed class FoldsInStep(PathData data, Pool<PathWalk> idle)
{
    // The linear predictors of one batch of folds. More would push their runs out of the first cache.
    private const int MostVectors = 12;

    // A fold holds about seven numbers a row, so with fewer columns a batch would outweigh the data, and their reading is not what takes the time.
    private const int FewestColumns = 32;

    // Smaller data are in the second cache.
    private const int FewestEntries = 1 << 16;

    private readonly PathWalk[] _walks = new PathWalk[MostVectors];
    private readonly PassMember[] _members = new PassMember[MostVectors];
    private readonly ProximalNewton[] _waiting = new ProximalNewton[MostVectors];
    private readonly double[] _losses = new double[MostVectors];

    private enum Stage
    {
        Start,
        SetOut,
        Resume,
        Arrive,
    }

    public bool Pays => data is { Form: PathForm.Rows, IsTall: true, X.IsDense: true, Likelihood.IsSurvival: false, Columns: >= FewestColumns }
        && 2 * data.Classes <= MostVectors && (long)data.Rows * data.Columns >= FewestEntries;

    /// <summary>Scores every split at each point of a path, and tells the share of that work that is done.</summary>
    public void Score(PathStore whole, in SplitScorer splits, Action<double> report, Workspace workspace)
    {
        int most = MostVectors / data.Classes, batches = (data.Splits + most - 1) / most;
        for (int batch = 0; batch < batches; batch++)
        {
            int first = (int)((long)data.Splits * batch / batches), count = (int)(data.Splits * (batch + 1L) / batches) - first;
            for (int m = 0; m < count; m++) _walks[m] = idle.Borrow();
            var job = new FoldJob(this, whole, splits, first);
            Run(Stage.Start, count, ref job, workspace);
            for (; job.Point < whole.Count; job.Point++)
            {
                Run(Stage.SetOut, count, ref job, workspace);
                for (int waiting; (waiting = ShareAPass(count, workspace)) > 0;) Run(Stage.Resume, waiting, ref job, workspace);
                Run(Stage.Arrive, count, ref job, workspace);
                report((batch + ((job.Point + 1.0) / whole.Count)) / batches);
            }

            // In reverse, so that each walk meets the same fold next time and has room for it.
            for (int m = count - 1; m >= 0; m--) idle.Return(_walks[m]);
        }
    }

    private static void Run(Stage stage, int count, scoped ref FoldJob job, Workspace workspace)
    {
        job.Stage = stage;
        workspace.Run(count, ref job);
    }

    /// <summary>
    /// Evaluates folds that wait for it, those content with a rough pass before the others, and returns their number. The last to wait is left
    /// to make its own passes.
    /// </summary>
    private int ShareAPass(int count, Workspace workspace)
    {
        int waiting = 0;
        bool isRough = false;
        for (int m = 0; m < count; m++) isRough |= ((ResidualProblem)_walks[m].Problem).Newton.WantsRoughPass;
        for (int m = 0; m < count; m++)
        {
            var problem = (ResidualProblem)_walks[m].Problem;
            bool joins = isRough ? problem.Newton.WantsRoughPass
                : problem.Newton.IsWaiting && (waiting == 0 || problem.Member.CanShift(_members[0].Scales.Centres));
            if (!joins) continue;
            (_members[waiting], _waiting[waiting]) = (problem.Member, problem.Newton);
            waiting++;
        }

        if (waiting < 2 && !isRough) return 0;
        SharedPass.Evaluate(data, _members.AsSpan(0, waiting), isRough, _losses, workspace);
        return waiting;
    }

    private void Take(in FoldJob job, int m, Workspace workspace)
    {
        PathWalk walk = _walks[m];
        if (job.Stage == Stage.SetOut) walk.SetOut(job.Whole.Points[job.Point].Lambda, workspace);
        else if (job.Stage == Stage.Resume) _waiting[m].Resume(_losses[m], workspace);
        else if (job.Stage == Stage.Start) walk.Start(null, job.Splits.Open(job.First + m, workspace), job.Whole.Alpha, workspace);
        else
        {
            job.Splits.Note(walk.Arrive(workspace).Converged);
            PathDriver.ScorePoint(walk, job.Whole, job.Point, data.Settings.Relaxes, job.Splits.Open(job.First + m, workspace), workspace);
        }
    }

    private ref struct FoldJob(FoldsInStep folds, PathStore whole, SplitScorer splits, int first) : IJob
    {
        public readonly PathStore Whole = whole;
        public readonly SplitScorer Splits = splits;
        public readonly int First = first;
        public Stage Stage;
        public int Point;

        public readonly void Run(int piece, Workspace workspace) => folds.Take(this, piece, workspace);
    }
}
