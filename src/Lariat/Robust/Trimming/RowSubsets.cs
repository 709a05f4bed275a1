namespace Lariat;

/// <summary>The subsets of one size, numbered so that threads can share them out.</summary>
internal static class RowSubsets
{
    /// <summary>The binomial coefficient, or <see cref="int.MaxValue"/> if it is larger.</summary>
    public static int Count(int rows, int size)
    {
        long count = size <= rows ? 1 : 0;
        for (int k = 0; k < Math.Min(size, rows - size) && count < int.MaxValue; k++) count = count * (rows - k) / (k + 1);
        return (int)Math.Min(count, int.MaxValue);
    }

    /// <summary>Fills in and returns the subset with a number, by the combinatorial number system.</summary>
    public static Span<int> At(int number, int rows, Span<int> subset)
    {
        for (int size = subset.Length, row = rows - 1; size > 0; size--, row--)
        {
            while (Count(row, size) > number) row--;
            number -= Count(row, size);
            subset[size - 1] = row;
        }

        return subset;
    }
}
