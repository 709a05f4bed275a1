using OxyPlot;
using OxyPlot.Series;

namespace Lariat.Reports;

/// <summary>Draws labelled contours at round heights, in one colour below zero and another from zero up.</summary>
internal static class ContourLines
{
    private const int MostLines = 14;

    public static ContourSeries Draw(Contours surface, OxyColor below, OxyColor above)
    {
        (double[] levels, double step) = Levels([.. surface.Heights.Cast<double>().Where(double.IsFinite)]);
        return new()
        {
            ColumnCoordinates = surface.X,
            RowCoordinates = surface.Y,
            Data = surface.Heights,
            ContourLevels = levels,

            // Without the step as well, OxyPlot labels no line.
            ContourLevelStep = step,
            ContourColors = Array.ConvertAll(levels, level => level < 0 ? below : above),
            StrokeThickness = 1.5,
            LabelFormatString = "G4",
            LabelBackground = OxyColors.White,
            FontSize = 11,
        };
    }

    /// <summary>The multiples of 1, 2 or 5 times a power of ten that lie among the heights; of a flat surface, a level that it never meets.</summary>
    private static (double[] Levels, double Step) Levels(double[] heights)
    {
        (double least, double most) = heights.Length == 0 ? (0, 0) : (heights.Min(), heights.Max());
        double shortest = (most - least) / MostLines;
        if (!double.IsNormal(shortest)) return ([most + 1], 1);
        double power = Math.Pow(10, Math.Floor(Math.Log10(shortest)));
        double step = power * Array.Find([1.0, 2, 5, 10, 20], multiple => multiple * power >= shortest), first = Math.Ceiling(least / step);
        return ([.. Enumerable.Range(0, MostLines + 1).Select(k => (first + k) * step).Where(level => level <= most)], step);
    }
}
