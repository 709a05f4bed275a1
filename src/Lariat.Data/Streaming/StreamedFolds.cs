namespace Lariat.Data;

/// <summary>The folds of rows that come a table at a time.</summary>
internal static class StreamedFolds
{
    /// <summary>Those of the fold column, or else random ones for rows that follow so many earlier ones.</summary>
    public static Values Of(Evaluator rows, DataOptions data, MomentsOptions options, long earlierRows) =>
        data.FoldColumn is null ? Random(rows.Rows, options, (ulong)earlierRows) : rows.Evaluate(new Name(data.FoldColumn), asLabels: true).AsFactor();

    /// <summary>Each run of K rows is dealt to the K folds from a random start, which keeps the folds level at any length.</summary>
    private static Values Random(int rows, MomentsOptions options, ulong first)
    {
        ulong count = (ulong)options.Folds, seed = SeededRandom.Mix((ulong)options.Seed);
        int[] codes = [.. Enumerable.Range(0, rows).Select(i => first + (ulong)i).Select(row =>
            (int)((row + (SeededRandom.Mix(seed + (row / count)) % count)) % count))];
        return new(default, codes, [.. Enumerable.Range(1, options.Folds).Select(fold => Require.Spell(fold))]);
    }
}
