namespace Lariat.Tests;

public class OrderingTests
{
    [Seeded]
    public void SortsEvenSkewedAndTiedKeys(int seed)
    {
        var random = new Random(seed);
        Func<double, double> shape = new Func<double,
            double>[] { z => z, z => Math.Exp(100 * z), z => Math.Round(3 * z), z => 3e307 * z, z => 1e-320 * z }[random.Next(5)];
        double[] x = [.. random.Normals(random.Next(1, 6000)).Select(shape)];
        Span<int> rows = Ordering.SortedRows(x, [], new(), out Span<double> sorted);
        Assert.Equal(x.Order(), sorted.ToArray());
        Assert.Equal(sorted.ToArray(), rows.ToArray().Select(row => x[row]));
        Assert.Equal(Enumerable.Range(0, x.Length), rows.ToArray().Order());
        Assert.Equal(x.Count(value => value <= x[0]), OrderStatistics.CountUpTo(sorted, x[0]));
    }
}
