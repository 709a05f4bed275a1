namespace Lariat;

/// <summary>A way of splitting rows into training and test sets. It is immutable and can be used for any number of fits.</summary>
public sealed class Folds
{
    private const int MostRepeats = 10_000;

    private Folds(FoldScheme scheme, int count, long seed = 0, int repeats = 1, int[]? labels = null) =>
        (Scheme, Count, Seed, Repeats, Labels) = (scheme, count, seed, repeats, labels);

    /// <summary>Each row is tested on a fit to all the others.</summary>
    public static Folds LeaveOneOut { get; } = new(FoldScheme.LeaveOneOut, 0);

    internal FoldScheme Scheme { get; }

    internal int Count { get; }

    internal long Seed { get; }

    internal int Repeats { get; }

    /// <summary>Each row's given fold or stratum, renumbered from 0 in increasing order.</summary>
    internal int[]? Labels { get; }

    /// <summary>
    /// Random folds of nearly equal size, drawn afresh for each repeat. With a binomial or multinomial response each class is
    /// spread evenly over them. A seed gives the same folds on every machine.
    /// </summary>
    /// <exception cref="ArgumentException">There are fewer than 2 folds, or the repeats are not between 1 and 10,000.</exception>
    public static Folds Random(int count = 10, long seed = 1, int repeats = 1) => Drawn(count, seed, repeats, null);

    /// <summary>Random folds that spread each stratum, given by any whole number a row, evenly.</summary>
    /// <exception cref="ArgumentException">There are fewer than 2 folds, or the repeats are not between 1 and 10,000.</exception>
    public static Folds Stratified(ReadOnlySpan<int> strata, int count = 10, long seed = 1, int repeats = 1) =>
        Drawn(count, seed, repeats, Renumber(strata, out _));

    /// <summary>
    /// For rows in time order: <paramref name="count"/> + 1 blocks, of which block b ends at row ⌊b·n / (count + 1)⌋. Each block
    /// after the first is tested on a fit to all rows before it.
    /// </summary>
    /// <exception cref="ArgumentException">The count is below 1.</exception>
    public static Folds WalkForward(int count)
    {
        Check.That(count is >= 1 and < int.MaxValue, nameof(count), $"Walk-forward validation needs at least 1 test block, not {count}.");
        return new(FoldScheme.WalkForward, count);
    }

    /// <summary>The caller's own folds: rows with the same number are held out together.</summary>
    /// <exception cref="ArgumentException">There are fewer than 2 different numbers.</exception>
    public static Folds Given(ReadOnlySpan<int> foldOfRow)
    {
        int[] labels = Renumber(foldOfRow, out int count);
        Check.That(count >= 2, nameof(foldOfRow), $"Cross-validation needs at least 2 folds, but the rows name {count}.");
        return new(FoldScheme.Given, count, labels: labels);
    }

    private static Folds Drawn(int count, long seed, int repeats, int[]? strata)
    {
        Check.That(count >= 2, nameof(count), $"Cross-validation needs at least 2 folds, not {count}.");
        Check.That(repeats is >= 1 and <= MostRepeats, nameof(repeats), $"repeats is {repeats}, but must be between 1 and {MostRepeats}.");
        return new(FoldScheme.Random, count, seed, repeats, strata);
    }

    /// <summary>From 0, in increasing order.</summary>
    internal static int[] Renumber(ReadOnlySpan<int> labels, out int count)
    {
        int[] numbers = labels.ToArray(), distinct = [.. new HashSet<int>(numbers)];
        Array.Sort(distinct);
        for (int i = 0; i < numbers.Length; i++) numbers[i] = Array.BinarySearch(distinct, numbers[i]);
        count = distinct.Length;
        return numbers;
    }
}

internal enum FoldScheme
{
    Random,
    Given,
    LeaveOneOut,
    WalkForward,
}
