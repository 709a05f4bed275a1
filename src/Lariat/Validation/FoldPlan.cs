namespace Lariat;

/// <summary>
/// Folds laid out over particular rows. Rows fall into groups, once for each repeat; a split tests one group. Row lists are in
/// increasing order. The buffers are reused from one arrangement to the next.
/// </summary>
internal sealed class FoldPlan
{
    private int[] _groupOfRow = [];
    private int[] _rowsByGroup = [];
    private int[] _groupStarts = [];

    public int Rows { get; private set; }

    /// <summary>The groups in one repeat. Walk-forward has one more than it has splits.</summary>
    public int Groups { get; private set; }

    public int Repeats { get; private set; }

    public bool IsWalkForward { get; private set; }

    public int Splits => IsWalkForward ? Groups - 1 : Groups * Repeats;

    /// <summary>Lays the folds out. Random folds are stratified by <paramref name="y"/> if that is a class or a status.</summary>
    public void Arrange(Folds folds, ReadOnlySpan<double> y, Likelihood likelihood, Workspace workspace)
    {
        ArgumentNullException.ThrowIfNull(folds);
        (Rows, Repeats, IsWalkForward) = (y.Length, folds.Repeats, folds.Scheme == FoldScheme.WalkForward);
        Groups = folds.Scheme == FoldScheme.LeaveOneOut ? Math.Max(Rows, 2) : folds.Count + (IsWalkForward ? 1 : 0);
        Check.That(Groups <= Rows, nameof(folds), $"There are more {(IsWalkForward ? "blocks" : "folds")} ({Groups}) than rows ({Rows}).");
        Check.That(folds.Labels is null || folds.Labels.Length == Rows, nameof(folds), $"The folds cover {folds.Labels!.Length} rows, but there are {Rows}.");
        Check.That((long)Rows * Repeats < Array.MaxLength, nameof(folds), $"{Repeats} repeats of {Rows} rows are too many.");
        Buffers.Sized(ref _groupOfRow, Rows * Repeats);
        Buffers.Sized(ref _rowsByGroup, Rows * Repeats);
        Buffers.Sized(ref _groupStarts, (Groups + 1) * Repeats);
        var random = new SeededRandom((ulong)folds.Seed);
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            Span<int> groups = _groupOfRow.AsSpan(repeat * Rows, Rows);
            if (folds.Scheme == FoldScheme.Random) Deal(folds.Labels, likelihood.HasClasses || likelihood.IsSurvival ? y : [], groups, ref random, workspace);
            else if (folds.Scheme == FoldScheme.Given) folds.Labels.CopyTo(groups);
            else CutIntoBlocks(groups);
            Ordering.SortByKey(groups, _groupStarts.AsSpan(repeat * (Groups + 1), Groups + 1), _rowsByGroup.AsSpan(repeat * Rows, Rows));
        }
    }

    public int TestGroup(int split) => IsWalkForward ? split + 1 : split % Groups;

    public ReadOnlySpan<int> TestRows(int split) => GroupRows(TestGroup(split), split / Groups);

    public ReadOnlySpan<int> GroupRows(int group, int repeat = 0)
    {
        ReadOnlySpan<int> starts = _groupStarts.AsSpan(repeat * (Groups + 1));
        return _rowsByGroup.AsSpan(repeat * Rows)[starts[group]..starts[group + 1]];
    }

    public ReadOnlySpan<int> TrainingRows(int split, Workspace workspace)
    {
        Span<int> rows = workspace.Take<int>(Rows);
        ReadOnlySpan<int> groups = _groupOfRow.AsSpan(split / Groups * Rows, Rows);
        int test = TestGroup(split), count = 0;
        for (int i = 0; i < groups.Length; i++)
        {
            if (IsWalkForward ? groups[i] < test : groups[i] != test) rows[count++] = i;
        }

        return rows[..count];
    }

    private void CutIntoBlocks(Span<int> groups)
    {
        for (long group = 0; group < Groups; group++) groups[(int)(group * Rows / Groups)..(int)((group + 1) * Rows / Groups)].Fill((int)group);
    }

    /// <summary>Shuffles each stratum and deals the strata out, one after another, like cards.</summary>
    private void Deal(int[]? labels, ReadOnlySpan<double> classes, Span<int> groups, ref SeededRandom random, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> strata = workspace.Take<int>(Rows), order = workspace.Take<int>(Rows);
        int last = 0;
        for (int i = 0; i < Rows; i++)
            last = Math.Max(last, strata[i] = labels is not null ? labels[i] : classes.IsEmpty ? 0 : (int)Math.Round(classes[i]));
        Span<int> starts = workspace.Take<int>(last + 2);
        Ordering.SortByKey(strata, starts, order);
        for (int stratum = 0; stratum <= last; stratum++) random.Shuffle(order[starts[stratum]..starts[stratum + 1]]);
        for (int i = 0, group = 0; i < Rows; i++, group = group + 1 == Groups ? 0 : group + 1) groups[order[i]] = group;
    }
}
