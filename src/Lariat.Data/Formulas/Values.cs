namespace Lariat.Data;

/// <summary>What an expression gives for each row: a number, or the code of one of some levels.</summary>
internal sealed record Values(ReadOnlyMemory<double> Numbers, int[]? Codes = null, string[]? Levels = null)
{
    private const double LargestExactInteger = 1L << 53;

    public static readonly string[] LogicalLevels = ["FALSE", "TRUE"];

    public bool IsLogical => Levels is ["FALSE", "TRUE"] or ["FALSE"] or ["TRUE"];

    public static Values Logical(IEnumerable<bool> truths) => new(default, [.. truths.Select(truth => truth ? 1 : 0)], LogicalLevels);

    /// <summary>As a factor of the levels that occur; numbers are levels in increasing order.</summary>
    public Values AsFactor()
    {
        if (Codes is null)
        {
            double[] numbers = Numbers.ToArray(), distinct = [.. numbers.Distinct().Order()];
            Require.That(Vectors.MaxAbs(distinct) < LargestExactInteger,
                $"A label such as {Vectors.MaxAbs(distinct):G17} has more digits than a number keeps, "
                + $"so different ones could be merged; put a letter before each.");
            return new(default, Array.ConvertAll(numbers, number => Array.BinarySearch(distinct, number)), Array.ConvertAll(distinct, Require.Spell));
        }

        int[] used = [.. Codes.Distinct().Order()];
        return used.Length == Levels!.Length ? this
            : new(default, Array.ConvertAll(Codes, code => Array.BinarySearch(used, code)), Array.ConvertAll(used, code => Levels[code]));
    }
}
