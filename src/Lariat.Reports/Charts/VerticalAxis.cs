using OxyPlot.Axes;

namespace Lariat.Reports;

/// <summary>An axis that reaches a chart's horizontal lines, and marks logarithms at round numbers.</summary>
internal sealed class VerticalAxis : LinearAxis
{
    private const int MostTicks = 9;

    private readonly Chart _chart;

    public VerticalAxis(Chart chart)
    {
        _chart = chart;
        IntervalLength = 40;
        if (chart.IsYALog) LabelFormatter = log => $"{Math.Exp(log):G6}";
    }

    public override void GetTickValues(out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
    {
        base.GetTickValues(out majorLabelValues, out majorTickValues, out minorTickValues);
        if (_chart.IsYALog) majorLabelValues = majorTickValues = RoundLogs();
    }

    protected override double CalculateActualMaximum()
    {
        IncludeLevels();
        return base.CalculateActualMaximum();
    }

    protected override double CalculateActualMinimum()
    {
        IncludeLevels();
        return base.CalculateActualMinimum();
    }

    private void IncludeLevels()
    {
        foreach (Mark level in _chart.Levels) Include(level.At);
    }

    /// <summary>Even steps over a narrow range; 1, 2 and 5 times the powers of ten over a wider one; and some of those powers over a vast one.</summary>
    private double[] RoundLogs()
    {
        const double Largest = 700;
        (double least, double most) = (Math.Exp(Math.Max(ActualMinimum, -Largest)), Math.Exp(Math.Min(ActualMaximum, Largest)));
        if (most < 6 * least) return Array.ConvertAll(RoundNumbers.Between(least, most, MostTicks).Values, Math.Log);
        int first = (int)Math.Floor(Math.Log10(least)), last = (int)Math.Floor(Math.Log10(most)), stride = ((last - first) / MostTicks) + 1;
        double[] multiples = 3 * (last - first) <= MostTicks ? [1, 2, 5] : [1];
        return [.. from power in Enumerable.Range(first, last - first + 1)
                   where power % stride == 0
                   from multiple in multiples
                   let value = multiple * Math.Pow(10, power)
                   where value >= least && value <= most
                   select Math.Log(value)];
    }
}
