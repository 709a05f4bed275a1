namespace Lariat;

/// <summary>Chooses a spline's knots among the distinct values of x, which are sorted. The result is in the workspace's memory.</summary>
internal static class KnotPlacement
{
    public const int FewestValues = 4;

    // Knots closer than this share of the interquartile range would turn rounding error into a kink, or spoil the slope at an end.
    private const double Nearest = 1e-9;
    private const double NearestToAnEnd = 1e-6;

    /// <summary>The number that R's smooth.spline uses: every value below 50, then 100 of 200, 140 of 800, 200 of 3,200, and hardly more.</summary>
    public static int UsualCount(int distinct) => (int)(distinct switch
    {
        < 50 => distinct,
        < 200 => Between(50, 100, (distinct - 50) / 150.0),
        < 800 => Between(100, 140, (distinct - 200) / 600.0),
        < 3200 => Between(140, 200, (distinct - 800) / 2400.0),
        _ => 200 + Math.Pow(distinct - 3200, 0.2),
    });

    public static void CheckValues(ReadOnlySpan<double> distinct, string name, int fewest = FewestValues)
    {
        Check.That(distinct.Length >= fewest, "x",
            $"{name} has {distinct.Length} distinct value{(distinct.Length == 1 ? "" : "s")}, but a spline needs at least {fewest}.");
        Check.That(distinct[^1] - distinct[0] is > 1e-90 and < 1e90, "x",
            $"{name} has a range of {distinct[^1] - distinct[0]:G3}, but a spline needs one from 1e-90 to 1e90; rescale it.");
    }

    /// <summary>Evenly spaced in rank.</summary>
    public static Span<double> ByRank(ReadOnlySpan<double> distinct, int count, Workspace workspace)
    {
        Span<double> knots = workspace.Doubles(count);
        for (int k = 0; k < count; k++) knots[k] = distinct[(int)(k * (distinct.Length - 1L) / (count - 1))];
        return Separate(knots, distinct);
    }

    /// <summary>At evenly spaced quantiles, which lie between values as R's do.</summary>
    public static Span<double> AtQuantiles(ReadOnlySpan<double> distinct, int count, Workspace workspace)
    {
        Span<double> knots = workspace.Doubles(count);
        for (int k = 0; k < count - 1; k++)
        {
            (long below, long rest) = Math.DivRem(k * (distinct.Length - 1L), count - 1);
            knots[k] = distinct[(int)below] + ((distinct[(int)below + 1] - distinct[(int)below]) * rest / (count - 1));
        }

        knots[^1] = distinct[^1];
        return Separate(knots, distinct);
    }

    /// <summary>Evenly spaced in a blend of rank and value, so that a few dozen serve the tail of a skewed x as well as its bulk.</summary>
    public static Span<double> ByRankAndValue(ReadOnlySpan<double> distinct, int count, Workspace workspace)
    {
        Span<double> knots = workspace.Doubles(count);
        double perRank = 0.6 * (count - 1) / (distinct.Length - 1), perUnit = 0.4 * (count - 1) / (distinct[^1] - distinct[0]);
        for (int k = 0, i = 0; k < count - 1; k++)
        {
            // Bisects for the first value whose blend reaches k, leaving one for each later knot.
            for (int last = distinct.Length - (count - k); i < last;)
            {
                int middle = i + ((last - i) / 2);
                if ((middle * perRank) + ((distinct[middle] - distinct[0]) * perUnit) < k) i = middle + 1;
                else last = middle;
            }

            knots[k] = distinct[i++];
        }

        knots[^1] = distinct[^1];
        return Separate(knots, distinct);
    }

    public static double InterquartileRange(ReadOnlySpan<double> sorted) => sorted[^((sorted.Length / 4) + 1)] - sorted[sorted.Length / 4];

    private static Span<double> Separate(Span<double> knots, ReadOnlySpan<double> distinct)
    {
        double spread = InterquartileRange(distinct);
        int kept = 1;
        foreach (double knot in knots[1..^1])
        {
            if (knot - knots[kept - 1] > Nearest * spread && Math.Min(knot - knots[0], knots[^1] - knot) > NearestToAnEnd * spread) knots[kept++] = knot;
        }

        knots[kept++] = knots[^1];
        return knots[..kept];
    }

    private static double Between(double from, double to, double share) => Math.Pow(2, Math.Log2(from) + ((Math.Log2(to) - Math.Log2(from)) * share));
}
