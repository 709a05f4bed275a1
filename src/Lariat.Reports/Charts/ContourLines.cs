using OxyPlot;
using OxyPlot.Series;

namespace Lariat.Reports;

/// <summary>Draws labelled contours at round heights, in one colour below zero and another from zero up.</summary>
internal static class ContourLines
{
    private const int MostLines = 14;

    public static ContourSeries Draw(Contours surface, OxyColor below, OxyColor above)
    {
        double[] heights = [.. surface.Heights.Cast<double>().Where(double.IsFinite).DefaultIfEmpty()];
        (double[] levels, double step) = RoundNumbers.Between(heights.Min(), heights.Max(), MostLines);

        // Given no level, OxyPlot would choose its own; a flat surface never meets this one.
        if (levels.Length == 0) levels = [heights.Max() + 1];
        string digits = step is >= 1e-4 and < 1e5 ? "0.####" : "0.###e+0";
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

            // The spaces part a label from its line, which would otherwise swallow a minus sign.
            LabelFormatString = $"'  '{digits}'  ';'  -'{digits}'  '",
            LabelBackground = OxyColors.White,
            FontSize = 11,
        };
    }
}
