namespace Lariat.Reports;

/// <summary>Plots a Cox model's hazard ratios and survival curves.</summary>
internal static class SurvivalCharts
{
    private const int MostRatios = 60;
    private const int MostStrata = 10;

    private static readonly double[] Percentiles = [0.1, 0.5, 0.9];

    /// <param name="subject">The curves need its rows.</param>
    /// <param name="model">The model.</param>
    /// <param name="reaches">Half the length of each coefficient's interval, if it has one.</param>
    public static IEnumerable<Chart> Of(Subject subject, CoxModel model, double[]? reaches = null)
    {
        int[] used = [.. Enumerable.Range(0, model.Columns).Where(j => model.Coefficients[j] != 0)], shown = [.. used.Take(MostRatios)];
        if (shown.Length > 0)
        {
            double[] positions = [.. shown.Select((_, k) => (double)k)], logRatios = [.. shown.Select(j => model.Coefficients[j])];
            yield return new(Titled("Hazard ratios", used.Length, MostRatios), "", "hazard ratio for one unit")
            {
                Categories = [.. subject.Design.NamesOf(shown)],
                IsYALog = true,
                Series = [new ErrorBars(positions, logRatios, [.. shown.Select(j => reaches?[j] ?? 0)])],
                Levels = [new("no effect", 0)],
            };
        }

        if (subject.Data is not { } data) yield break;
        double[] links = new double[data.Rows];
        LinearModel.Of(0, model.Coefficients).Predict(data.Matrix, links, data.Offset);
        Array.Sort(links);
        double Link(double share) => links[(int)(share * (links.Length - 1))];
        yield return model.Strata > 1
            ? Curves(Titled("Survival at the median risk, by stratum", model.Strata, MostStrata),
                data.Design.Strata.Take(MostStrata).Select((label, stratum) => Curve(model, Link(0.5), stratum, label)))
            : Curves("Survival by risk", Percentiles.Select(share => Curve(model, Link(share), 0, $"{100 * share:F0}th percentile")));
    }

    private static string Titled(string title, int count, int most) => count > most ? $"{title}: the first {most} of {count:N0}" : title;

    private static Chart Curves(string title, IEnumerable<Line> lines) => new(title, "time", "survival") { Series = [.. lines] };

    /// <summary>Two points a time, before and after its step.</summary>
    private static Line Curve(CoxModel model, double link, int stratum, string label)
    {
        double[] times = [.. model.EventTimes(stratum)], survival = [1, .. times.Select(time => Math.Exp(-model.CumulativeHazard(link, time, stratum)))];
        double[] x = [Math.Min(0, times.FirstOrDefault()), .. times.SelectMany(time => new[] { time, time })];
        return new(x, [.. x.Select((_, point) => survival[point / 2])]) { Label = label };
    }
}
