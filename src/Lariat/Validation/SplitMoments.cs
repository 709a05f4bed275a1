namespace Lariat;

/// <summary>
/// The moments of all rows, and of each split's training and test rows. With a few folds the data are read once and each fold's
/// moments kept; with many, a fold is summarised when it is asked for, so that memory stays O(p²) a thread.
/// </summary>
internal sealed class SplitMoments
{
    private const int MostKeptGroups = 32;
    private const int RowsPerGroupAndBatch = 256;

    private readonly List<Moments> _own = [];
    private readonly List<Moments> _given = [];
    private List<Moments> _groups = [];
    private int _keptGroups;
    private FoldPlan? _plan;

    public Moments Total { get; } = new();

    /// <summary>The number of splits; 0 without folds.</summary>
    public int Splits => _plan?.Splits ?? _keptGroups;

    /// <summary>Moments for <see cref="Split"/> to fill in.</summary>
    public Pool<Moments> Spares { get; } = new(() => new());

    /// <summary>Reads rows; without a plan only <see cref="Total"/> is made.</summary>
    public void Load(in WeightedRows data, FoldPlan? plan, Workspace workspace)
    {
        (_plan, _groups) = (plan, _own);
        _keptGroups = plan is { Repeats: 1, Groups: <= MostKeptGroups } ? plan.Groups : 0;
        if (plan is null || _keptGroups == 0)
        {
            Total.Set(data, [], workspace);
            return;
        }

        while (_own.Count < _keptGroups) _own.Add(new());

        // Every fold takes its rows from one batch while the batch is in cache.
        int batches = Math.Max(1, plan.Rows / (_keptGroups * RowsPerGroupAndBatch));
        for (int batch = 0; batch < batches; batch++)
        {
            var job = new BatchJob(data, plan, _own, batch, batches);
            workspace.Run(_keptGroups, ref job);
        }

        MergeGroups(Total, _keptGroups, -1, workspace);
    }

    /// <summary>Uses moments that were accumulated elsewhere; each of their folds that has rows is a split.</summary>
    public void Load(FoldMoments moments, Workspace workspace)
    {
        ArgumentNullException.ThrowIfNull(moments);
        (_plan, _groups) = (null, moments.FilledFolds(_given));
        _keptGroups = _groups.Count;
        Check.That(_keptGroups > 0, nameof(moments), $"The moments hold no rows.");
        MergeGroups(Total, _keptGroups, -1, workspace);
    }

    /// <summary>Fills in a split's training moments and returns its test moments, which may be <paramref name="scratch"/>.</summary>
    /// <remarks>Several threads may call this at once. The rows are only read if they were loaded with many folds.</remarks>
    public Moments Split(int split, in WeightedRows data, Moments training, Moments scratch, Workspace workspace)
    {
        int group = _plan?.TestGroup(split) ?? split;
        bool walkForward = _plan is { IsWalkForward: true };
        Moments test = _keptGroups > 0 ? _groups[group] : scratch;
        if (_keptGroups == 0) test.Set(data, _plan!.TestRows(split), workspace);
        if (walkForward || !training.TrySetDifference(Total, test, workspace))
        {
            using Workspace.Frame frame = workspace.Enter();
            if (_keptGroups > 0) MergeGroups(training, walkForward ? group : _keptGroups, group, workspace);
            else training.Set(data, _plan!.TrainingRows(split, workspace), workspace);
        }

        Check.That(training.Weight > 0, "weights", $"Every training row of fold {split + 1} has weight zero.");
        return test;
    }

    private void MergeGroups(Moments destination, int count, int except, Workspace workspace)
    {
        destination.Clear(_groups[0].Predictors);
        for (int group = 0; group < count; group++)
        {
            if (group != except) destination.Merge(_groups[group], workspace);
        }
    }

    private readonly ref struct BatchJob(WeightedRows data, FoldPlan plan, List<Moments> groups, int batch, int batches) : IJob
    {
        private readonly WeightedRows _data = data;

        public void Run(int piece, Workspace workspace)
        {
            ReadOnlySpan<int> rows = plan.GroupRows(piece);
            ReadOnlySpan<int> part = rows[(int)((long)rows.Length * batch / batches)..(int)(rows.Length * (batch + 1L) / batches)];
            if (batch == 0) groups[piece].Begin(_data, rows);
            if (!part.IsEmpty) groups[piece].Add(_data, part, workspace);
            if (batch == batches - 1) groups[piece].End(_data, rows, workspace);
        }
    }
}
