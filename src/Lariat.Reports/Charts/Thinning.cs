namespace Lariat.Reports;

/// <summary>Chooses the points of a series that are drawn, so that a million rows still give a small page.</summary>
internal static class Thinning
{
    private const int MostPoints = 1200;
    private const int CellsEachWay = 40;

    public static int[] Choose(Series series, bool logarithmic)
    {
        double[] x = series.X, y = series.Y;
        int[] usable = [.. Enumerable.Range(0, x.Length).Where(i => double.IsFinite(x[i]) && double.IsFinite(y[i]) && (!logarithmic || x[i] > 0))];
        if (usable.Length <= MostPoints) return usable;
        int[] evenly = [.. Enumerable.Range(0, MostPoints).Select(k => usable[(int)(k * (usable.Length - 1L) / (MostPoints - 1))])];
        if (series is not Points) return evenly;

        // An even sample shows the density; one point from each occupied cell of a grid keeps the outliers.
        double left = usable.Min(i => x[i]), width = usable.Max(i => x[i]) - left, bottom = usable.Min(i => y[i]), height = usable.Max(i => y[i]) - bottom;
        return [.. evenly.Concat(evenly.Concat(usable).DistinctBy(i =>
            ((int)(CellsEachWay * (x[i] - left) / width), (int)(CellsEachWay * (y[i] - bottom) / height)))).Distinct()];
    }
}
