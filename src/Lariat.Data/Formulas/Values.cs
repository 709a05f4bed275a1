namespace Lariat.Data;

/// <summary>What an expression gives for each row: a number, or the code of one of some levels.</summary>
internal sealed record Values(ReadOnlyMemory<double> Numbers, int[]? Codes = null, string[]? Levels = null)
{
    private const double LargestExactInteger = 1L << 53;

    public static readonly string[] LogicalLevels = ["FALSE", "TRUE"];

    public bool IsLogical => Levels is ["FALSE", "TRUE"] or ["FALSE"] or ["TRUE"];

    /// <summary>Whether a formula listed the levels, so that those which do not occur still have their places.</summary>
    public bool IsDeclared { get; init; }

    public static Values Logical(IEnumerable<bool> truths) => new(default, [.. truths.Select(truth => truth ? 1 : 0)], LogicalLevels);

    /// <summary>Levels in ordinal order, as those of a column are.</summary>
    public static Values OfLabels(IEnumerable<string> labels) => TableColumn.OfText("", labels) is var column && column.Codes.AsSpan().Contains(-1)
        ? throw new InputException("An empty text cannot be a level.") : new(default, column.Codes, column.Levels);

    /// <summary>A factor with the given levels first, in that order.</summary>
    public Values Leading(string[] first)
    {
        var wanted = new LevelIndex(first);
        int[] order = [.. Enumerable.Range(0, Levels!.Length).OrderBy(level => (uint)wanted.Find(Levels[level]))], places = new int[order.Length];
        for (int k = 0; k < order.Length; k++) places[order[k]] = k;
        return new(default, Array.ConvertAll(Codes!, code => places[code]), Array.ConvertAll(order, level => Levels[level])) { IsDeclared = IsDeclared };
    }

    public Values AsDeclaredFactor() => IsDeclared ? this : AsFactor();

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
