namespace Lariat.Numerics.Tests;

public class OrderStatisticsTests
{
    [Seeded(200)]
    public void SelectionAgreesWithSorting(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, random.Next(2) == 0 ? 40 : 5000), shape = random.Next(5);
        double[] values = [.. Enumerable.Range(0, n).Select(i => shape switch
        {
            0 => random.Normal(),
            1 => random.Next(-1, 2),
            2 => i,
            3 => -(i % 7),
            _ => random.Next(3) == 0 ? random.Normal() : double.PositiveInfinity,
        })];
        double[] original = [.. values], sorted = [.. values.Order()];
        var workspace = new Workspace();

        foreach (int rank in new[] { 0, n / 2, random.Next(n), n - 1 }) Assert.Equal(sorted[rank], OrderStatistics.AtRank(values, rank, workspace));
        Assert.Equal((sorted[(n - 1) / 2] + sorted[n / 2]) / 2, OrderStatistics.Median(values, workspace));
        Assert.Equal(original, values);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.25, 1.75)]
    [InlineData(0.75, 5)]
    [InlineData(1, 8)]
    public void QuantilesInterpolate(double probability, double expected) => Assert.Equal(expected, OrderStatistics.Quantile([8, 1, 4, 2], probability, new()));

    [Fact]
    public void SelectionAllocatesNothing()
    {
        double[] values = new Random(1).Normals(10_000);
        var workspace = new Workspace();
        Allocation.None(() => OrderStatistics.Median(values, workspace));
    }
}
