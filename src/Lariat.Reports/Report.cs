using System.Globalization;

namespace Lariat.Reports;

/// <summary>A result as the <c>lariat</c> command shows it. Each form is made when it is asked for, and is the same in every culture.</summary>
public sealed class Report
{
    private readonly Outcome _outcome;
    private readonly Provenance _origin;

    internal Report(Outcome outcome, Provenance origin)
    {
        (_outcome, _origin) = (outcome, origin);
        Warnings = [.. origin.Warnings.Concat(outcome.Warnings).Append(outcome.Shortfall).OfType<string>().Select(origin.Wording).Distinct()];
    }

    /// <summary>What a reader should know of the data and the fit, and why it fell short if it did.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Whether every fit behind the result met its tolerance.</summary>
    public bool Converged => _outcome.Shortfall is null;

    /// <summary>The plots. Those of residuals and fitted curves need the data.</summary>
    public IReadOnlyList<ReportChart> Charts() =>
        Invariantly(() => _outcome.Charts().Select((chart, figure) => new ReportChart(chart.Title, ChartRenderer.Svg(chart, figure))).ToArray());

    /// <summary>One page of the tables, the warnings and the plots, which has no script and fetches nothing.</summary>
    public string ToHtml() => Invariantly(() => HtmlReport.Render(_outcome.Document(), Charts(), Warnings, _origin));

    /// <summary>The object that the command's <c>--json</c> prints.</summary>
    public string ToJson()
    {
        using var stream = new MemoryStream();
        WriteJson(stream);
        return System.Text.Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length);
    }

    /// <summary>The tables as aligned text, and then the warnings.</summary>
    public override string ToString()
    {
        using var text = new StringWriter { NewLine = "\n" };
        WriteTables(text, emphasise: false);
        if (Warnings.Count > 0) text.WriteLine();
        foreach (string warning in Warnings) text.WriteLine($"Warning: {PlainText.Harmless(warning)}");
        return text.ToString();
    }

    /// <summary>Reports interpolate numbers freely, so all their text is made inside this.</summary>
    internal static T Invariantly<T>(Func<T> make)
    {
        CultureInfo own = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            return make();
        }
        finally
        {
            CultureInfo.CurrentCulture = own;
        }
    }

    internal void WriteTables(TextWriter text, bool emphasise) => Invariantly(() =>
    {
        TextOutput.Write(text, _outcome.Document(), _origin.Subtitle, emphasise, _origin.FullList);
        return text;
    });

    internal void WriteJson(Stream stream) => Invariantly(() =>
    {
        JsonOutput.Write(stream, WriteKeys);
        return stream;
    });

    private void WriteKeys(JsonOutput json)
    {
        if (_origin.Rows is { } rows)
        {
            json.Number("rows", rows);
            json.Number("droppedRows", _origin.DroppedRows);
        }

        if (_origin.Passes is { } passes) json.Number("passes", passes);
        _outcome.Json(json);
        json.Flag("converged", Converged);
        json.Texts("warnings", Warnings);
        if (_origin.Seconds.Count > 0) json.Numbers("seconds", [.. _origin.Seconds]);
    }
}
