namespace Lariat.Reports;

/// <summary>Chooses the values that a plot labels.</summary>
internal static class RoundNumbers
{
    /// <summary>The multiples of 1, 2 or 5 times a power of ten that lie in a range, with at most so many steps; none if it has no width.</summary>
    public static (double[] Values, double Step) Between(double least, double most, int steps)
    {
        double shortest = (most - least) / steps;
        if (!double.IsNormal(shortest)) return ([], 1);
        double power = Math.Pow(10, Math.Floor(Math.Log10(shortest)));
        double step = power * Array.Find([1.0, 2, 5, 10, 20], multiple => multiple * power >= shortest), first = Math.Ceiling(least / step);
        return ([.. Enumerable.Range(0, steps + 1).Select(k => (first + k) * step).Where(value => value <= most)], step);
    }
}
