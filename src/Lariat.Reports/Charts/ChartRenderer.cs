using System.Globalization;
using System.Text;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Lariat.Reports;

/// <summary>Draws a chart as SVG, with OxyPlot.</summary>
internal static class ChartRenderer
{
    private const int Width = 640;
    private const int Height = 400;
    private const int LongestLabel = 28;

    // Paul Tol's colours, which stay distinct under colour blindness.
    private static readonly OxyColor[] Palette = Array.ConvertAll(
        ["#4477AA", "#EE6677", "#228833", "#CCBB44", "#66CCEE", "#AA3377", "#EE7733", "#332288", "#882255", "#44AA99"], OxyColor.Parse);

    private static readonly OxyColor Ink = OxyColor.Parse("#333333");
    private static readonly OxyColor Faint = OxyColor.Parse("#AAB0B6");

    /// <param name="chart">What to draw.</param>
    /// <param name="figure">Its number on the page. Ids are shared by a whole page, and one plot must not take another's clipping.</param>
    public static string Svg(Chart chart, int figure = 0)
    {
        var plot = new PlotModel
        {
            DefaultFont = "Arial",
            Padding = new(8, 8, 24, 8),
            TextColor = Ink,
            PlotAreaBorderColor = Faint,
            Background = OxyColors.White,
            Culture = CultureInfo.InvariantCulture,
        };
        plot.Axes.Add(Dress(HorizontalAxis(chart), AxisPosition.Bottom, chart.XLabel));
        plot.Axes.Add(Dress(new VerticalAxis(chart), AxisPosition.Left, chart.YLabel));
        if (chart.Counts is { } counts)
        {
            Axis top = Dress(new CountAxis(counts, plot.Axes[0], chart.LogarithmicX), AxisPosition.Top, counts.Label);
            (top.MajorGridlineStyle, top.AxisTitleDistance) = (LineStyle.None, 6);
            plot.Axes.Add(top);
        }

        bool hasLabels = chart.Series.Any(series => series.Label is not null) && chart.Series.Count(series =>
            series is not (Band or Points { Label: null })) > 1;
        bool hasCurves = chart.Series.Any(series => series is Line or Band or Contours);
        if (hasLabels)
            plot.Legends.Add(
                new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.RightTop, LegendFontSize = 12, LegendLineSpacing = 5 });

        int colours = 0;
        foreach (Series series in chart.Series)
        {
            bool isBackground = series.IsGuide || (series.Label is null && (hasLabels || (series is Points && hasCurves)));
            OxyColor colour = isBackground ? Faint : Palette[series.Label is null ? 0 : colours++ % Palette.Length];
            OxyPlot.Series.Series drawn = Draw(series, colour, chart.LogarithmicX, isBackground);

            // OxyPlot measures text narrower than a browser draws it, and clips the legend to its own measure.
            drawn.Title = series.Label is null ? null : Label(series.Label) + new string(' ', 2 + Math.Min(series.Label.Length, LongestLabel));
            plot.Series.Add(drawn);
        }

        foreach (Mark mark in chart.Marks) plot.Annotations.Add(Rule(mark, LineAnnotationType.Vertical));
        foreach (Mark level in chart.Levels) plot.Annotations.Add(Rule(level, LineAnnotationType.Horizontal));
        string svg = SvgExporter.ExportToString(plot, Width, Height, isDocument: false)
            .Replace("<clipPath id=\"", $"<clipPath id=\"plot{figure}-").Replace("<g clip-path=\"url(#", $"<g clip-path=\"url(#plot{figure}-");
        return svg[svg.IndexOf("<svg", StringComparison.Ordinal)..].Insert(4, $" viewBox=\"0 0 {Width} {Height}\" role=\"img\"");
    }

    private static Axis HorizontalAxis(Chart chart)
    {
        if (chart.LogarithmicX) return new LogarithmicAxis();
        if (chart.Categories is not { } names)
            return new LinearAxis { MinimumMajorStep = chart.Series.All(series => series.X.All(double.IsInteger)) ? 1 : 0 };
        return new LinearAxis
        {
            Minimum = -0.6,
            Maximum = names.Count - 0.4,
            MajorStep = Math.Ceiling(names.Count / 30.0),
            Angle = names.Sum(name => name.Length + 2) > 60 ? -45 : 0,
            LabelFormatter = at => Label(names.ElementAtOrDefault((int)Math.Round(at)) ?? ""),
        };
    }

    private static Axis Dress(Axis axis, AxisPosition position, string title)
    {
        (axis.Position, axis.Title, axis.TitleFontSize, axis.AxisTitleDistance) = (position, Label(title, 60), 13, 18);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.TicklineColor, axis.MinorTickSize) = (LineStyle.Solid, OxyColor.Parse("#ECEEF0"), Faint, 0);
        axis.MinimumPadding = axis.MaximumPadding = 0.03;
        return axis;
    }

    private static OxyPlot.Series.Series Draw(Series series, OxyColor colour, bool logarithmic, bool isBackground)
    {
        if (series is Contours surface) return ContourLines.Draw(surface, Palette[0], Palette[1]);
        int[] shown = Thinning.Choose(series, logarithmic);
        IEnumerable<DataPoint> At(double[] y) => shown.Select(i => new DataPoint(series.X[i], y[i]));
        switch (series)
        {
            case Band band:
                var area = new AreaSeries { Color = OxyColors.Transparent, Color2 = OxyColors.Transparent, Fill = OxyColor.FromAColor(70, colour) };
                area.Points.AddRange(At(band.Y));
                area.Points2.AddRange(At(band.Upper));
                return area;
            case ErrorBars bars:
                var errors = new WholeErrorBars
                {
                    MarkerType = MarkerType.Circle,
                    MarkerSize = 3,
                    MarkerFill = colour,
                    ErrorBarColor = Faint,
                    ErrorBarStopWidth = 1.5,
                };

                // OxyPlot takes the whole length of a bar, not the length of each side.
                errors.Points.AddRange(shown.Select(i =>
                    new ScatterErrorPoint(bars.X[i], bars.Y[i], 0, double.IsFinite(bars.Errors[i]) ? 2 * bars.Errors[i] : 0)));
                return errors;
            case Bars:
                var columns = new RectangleBarSeries { FillColor = colour, StrokeThickness = 0 };
                foreach (DataPoint top in At(series.Y)) columns.Items.Add(new(top.X - 0.4, 0, top.X + 0.4, top.Y));
                return columns;
            case Points:
                double size = shown.Length > 600 ? 1.6 : 2.6;
                var scatter = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerSize = size, MarkerFill = OxyColor.FromAColor(170, colour) };
                scatter.Points.AddRange(At(series.Y).Select(point => new ScatterPoint(point.X, point.Y)));
                return scatter;
            default:
                MarkerType marker = shown.Length == 1 ? MarkerType.Circle : MarkerType.None;
                var line = new LineSeries { Color = colour, StrokeThickness = isBackground ? 1 : 2, MarkerType = marker, MarkerFill = colour };
                line.Points.AddRange(At(series.Y));
                return line;
        }
    }

    private static LineAnnotation Rule(Mark mark, LineAnnotationType type) => new()
    {
        Type = type,
        X = mark.At,
        Y = mark.At,
        Text = Label(mark.Label),
        Color = Ink,
        LineStyle = LineStyle.Dash,
        FontSize = 12,
        TextMargin = 6,
        TextPadding = 4,
        TextLinePosition = type == LineAnnotationType.Vertical ? 0.88 : 0.2,
    };

    /// <summary>Shortened, and with a thin space in any ^{ or _{, which OxyPlot would take for its own markup.</summary>
    private static string Label(string text, int longest = LongestLabel)
    {
        Rune[] runes = [.. PlainText.Harmless(text).EnumerateRunes().Where(rune => rune.Value is not (0xFFFE or 0xFFFF))];
        return string.Concat(runes.Take(longest)).Replace("^{", "^\u200A{").Replace("_{", "_\u200A{") + (runes.Length > longest ? "…" : "");
    }

    /// <summary>Makes the axis reach the ends of the error bars, where OxyPlot would stop at the points.</summary>
    private sealed class WholeErrorBars : ScatterErrorSeries
    {
        protected override void UpdateMaxMin()
        {
            base.UpdateMaxMin();
            if (Points.Count > 0) (MinY, MaxY) = (Points.Min(point => point.Y - (point.ErrorY / 2)), Points.Max(point => point.Y + (point.ErrorY / 2)));
        }
    }
}
