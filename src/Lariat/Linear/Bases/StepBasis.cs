namespace Lariat;

/// <summary>The indicator of each interval between breaks: R's <c>cut</c>. The first and last intervals reach to infinity.</summary>
/// <remarks>The columns sum to one, so a fit with an intercept finds the last of them dependent.</remarks>
public sealed class StepBasis : Basis
{
    private readonly double[] _breaks;

    /// <summary>Steps at the given inner breaks, which are copied and sorted.</summary>
    /// <param name="breaks">One fewer than the intervals.</param>
    /// <param name="closedRight">Whether a value at a break belongs to the interval below it, as in R.</param>
    /// <exception cref="ArgumentException">A break is not finite.</exception>
    public StepBasis(ReadOnlySpan<double> breaks, bool closedRight = true) : base(breaks.Length + 1) => (_breaks, ClosedRight) = (Sorted(breaks), closedRight);

    /// <summary>The inner breaks, in increasing order.</summary>
    public ReadOnlySpan<double> Breaks => _breaks;

    /// <summary>Whether a value at a break belongs to the interval below it.</summary>
    public bool ClosedRight { get; }

    /// <summary>Cuts the range of x into intervals of equal width.</summary>
    /// <exception cref="ArgumentException">x is constant or not finite, or there are fewer than 2 intervals.</exception>
    public static StepBasis EqualWidth(ReadOnlySpan<double> x, int intervals, bool closedRight = true)
    {
        (double lower, double upper) = Range(x);
        Check.That(intervals >= 2, nameof(intervals), $"There must be at least 2 intervals, not {intervals}.");
        Check.That(lower < upper, nameof(x), $"Every value is {lower}, so there is no range to cut.");
        return new([.. Enumerable.Range(1, intervals - 1).Select(k => lower + (k * ((upper - lower) / intervals)))], closedRight);
    }

    /// <summary>The interval, from 0, that holds a number.</summary>
    public int IntervalOf(double x) => OrderStatistics.CountUpTo(_breaks, ClosedRight ? Math.BitDecrement(x) : x);

    internal override void Write(double x, Span<double> row)
    {
        row.Clear();
        row[IntervalOf(x)] = 1;
    }
}
