using OxyPlot.Axes;

namespace Lariat.Reports;

/// <summary>An axis along the top that labels some evenly spread points of the x axis with their counts.</summary>
internal sealed class CountAxis : LinearAxis
{
    private const int MostTicks = 12;
    private const double Padding = 0.03;

    private readonly Dictionary<double, int> _ticks = [];

    /// <summary>Also fixes the ends of the x axis, so that the two agree.</summary>
    public CountAxis(Counts counts, Axis below, bool logarithmic)
    {
        (double At, int Count)[] points =
            [.. counts.X.Select(x => logarithmic ? Math.Log(x) : x).Zip(counts.Values).Where(point => double.IsFinite(point.First)).Order()];
        double width = points[^1].At - points[0].At;
        double margin = width > 0 ? Padding * width : 1, last = double.NegativeInfinity;
        (Minimum, Maximum) = (points[0].At - margin, points[^1].At + margin);
        (below.Minimum, below.Maximum) = logarithmic ? (Math.Exp(Minimum), Math.Exp(Maximum)) : (Minimum, Maximum);
        foreach ((double at, int count) in points)
        {
            if (at - last >= width / MostTicks) _ticks[last = at] = count;
        }

        LabelFormatter = at => $"{_ticks.GetValueOrDefault(at):N0}";
    }

    public override void GetTickValues(out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues) =>
        (majorLabelValues, majorTickValues, minorTickValues) = ([.. _ticks.Keys], [.. _ticks.Keys], []);
}
