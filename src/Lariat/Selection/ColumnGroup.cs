namespace Lariat;

/// <summary>The run of columns that one term makes, such as the indicators of a factor. They are judged together.</summary>
/// <param name="First">The first column, from 0.</param>
/// <param name="Count">The number of columns.</param>
public sealed record ColumnGroup(int First, int Count = 1)
{
    /// <summary>For a stepwise search, the earlier groups, from 0, that must be in any model that holds this one, as a and b are for a:b.</summary>
    public IReadOnlyList<int> Needs { get; init; } = [];

    internal IEnumerable<int> Columns => Enumerable.Range(First, Count);

    /// <summary>The given groups, which must cover the columns in order, or else one for each column.</summary>
    internal static ColumnGroup[] Checked(IReadOnlyList<ColumnGroup>? groups, int columns)
    {
        if (groups is null) return [.. Enumerable.Range(0, columns).Select(column => new ColumnGroup(column))];
        long next = 0;
        foreach ((int index, ColumnGroup group) in groups.Index())
        {
            Check.That(group.First == next && group.Count > 0, nameof(groups), $"Term {index} must start at column {next} and hold at least one.");
            Check.That(group.Needs.All(needed => needed >= 0 && needed < index), nameof(groups), $"Term {index} may only need earlier terms.");
            next += group.Count;
        }

        Check.That(next == columns, nameof(groups), $"The terms cover {next} columns, but there are {columns}.");
        return [.. groups];
    }
}
