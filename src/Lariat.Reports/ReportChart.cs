namespace Lariat.Reports;

/// <summary>One plot of a report.</summary>
public sealed class ReportChart
{
    internal ReportChart(string title, string svg) => (Title, Svg) = (title, svg);

    /// <summary>What it shows, as plain text.</summary>
    public string Title { get; }

    /// <summary>The plot, as an <c>svg</c> element that is also a whole file.</summary>
    public string Svg { get; }
}
