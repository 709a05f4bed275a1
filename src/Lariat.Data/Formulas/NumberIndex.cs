namespace Lariat.Data;

/// <summary>The places of some numbers. A dictionary would box its keys until the runtime had optimised it, and a scorer must never allocate.</summary>
internal sealed class NumberIndex
{
    private readonly double[] _sorted;
    private readonly int[] _places;

    /// <summary>A NaN holds a place, but is never found.</summary>
    public NumberIndex(IEnumerable<double> numbers)
    {
        IGrouping<double, int>[] equal =
            [.. numbers.Index().Where(entry => !double.IsNaN(entry.Item)).GroupBy(entry => entry.Item, entry => entry.Index).OrderBy(group => group.Key)];
        _sorted = Array.ConvertAll(equal, group => group.Key);
        _places = Array.ConvertAll(equal, group => group.Count() == 1 ? group.First() : -1);
    }

    /// <summary>Null if it has no place, and −1 if it has several.</summary>
    public int? Find(double number) => OrderStatistics.CountUpTo(_sorted, number) - 1 is >= 0 and int at && _sorted[at] == number ? _places[at] : null;
}
