using System.Net;
using System.Text;

namespace Lariat.Reports;

/// <summary>One self-contained page: the answer, the plots, the other tables and the command. It has no script and fetches nothing.</summary>
internal static class HtmlReport
{
    private const string Style = """
        body { font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif; color: #222; background: #fff; }
        body { max-width: 1240px; margin: 2rem auto; padding: 0 1.25rem; }
        h1 { font-size: 1.5rem; margin: 0; overflow-wrap: anywhere; }
        h2, figcaption { font-size: 1rem; font-weight: 600; margin: 1.5rem 0 .4rem; }
        .note { color: #5a6168; margin-top: .2rem; }
        .warning { background: #fff6dd; border-left: 4px solid #d9a400; padding: .5rem .75rem; }
        .scroll { overflow-x: auto; margin: .5rem 0 1rem; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
        th, td { padding: .15rem 1.25rem .15rem 0; text-align: left; border-bottom: 1px solid #eceef0; }
        th { border-bottom-color: #aab0b6; }
        .number { text-align: right; white-space: nowrap; }
        .plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 480px), 1fr)); gap: 0 2rem; }
        figure { margin: 0; }
        svg { width: 100%; height: auto; overflow: visible; }
        svg text { font-family: Arial, Helvetica, sans-serif; }
        pre { background: #f4f5f6; padding: .75rem; white-space: pre-wrap; overflow-wrap: anywhere; }
        """;

    public static string Render(Document document, IEnumerable<ReportChart> charts, IEnumerable<string> warnings, Provenance origin)
    {
        var page = new StringBuilder($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Escape(document.Title)}</title>
            <style>
            {Style}
            </style>
            </head>
            <body>
            <h1>{Escape(document.Title)}</h1>
            {(origin.Subtitle is null ? "" : $"<p class=\"note\">{Escape(origin.Subtitle)}</p>")}

            """);
        page.AppendJoin("", warnings.Select(warning => $"<p class=\"warning\">{Escape(warning)}</p>\n"));
        int answer = AnswerLength([.. document]);
        string[] blocks = [.. document.Select(block => Render(block, origin.FullList))];
        page.AppendJoin("", blocks[..answer]).Append("<div class=\"plots\">\n");
        page.AppendJoin("", charts.Select(chart => $"<figure><figcaption>{Escape(chart.Title)}</figcaption>\n{chart.Svg}</figure>\n"));
        page.Append("</div>\n").AppendJoin("", blocks[answer..]);
        if (origin.Command is not null) page.Append($"<h2>Command</h2>\n<pre>{Escape(origin.Command)}</pre>\n");
        return page.Append("</body>\n</html>\n").ToString();
    }

    /// <summary>The answer is the first table, with the sentences on either side of it.</summary>
    private static int AnswerLength(Block[] blocks)
    {
        int second = Array.FindIndex(blocks, Array.FindIndex(blocks, block => block is Grid) + 1, block => block is Grid);
        return second < 0 ? blocks.Length : second;
    }

    private static string Render(Block block, string? fullList)
    {
        if (block is not Grid grid) return $"<p>{Escape(((Paragraph)block).Text)}</p>\n";
        string headings = grid.HasHeadings ? Row("th", column => column.Heading) : "";
        string rows = string.Concat(Enumerable.Range(0, grid.ShownRows).Select(row => Row("td", column => column.Cells[row])));
        string caption = grid.Heading(fullList) is { } heading ? $"<h2>{Escape(heading)}</h2>\n" : "";
        string note = grid.Remainder(fullList) is { } remainder ? $"<p class=\"note\">{Escape(remainder)}</p>\n" : "";
        return $"{caption}<div class=\"scroll\"><table>\n{headings}{rows}</table></div>\n{note}";

        string Row(string tag, Func<GridColumn, string> cell) => $"<tr>{string.Concat(grid.Columns.Select(column => Cell(tag, column, cell(column))))}</tr>\n";
    }

    private static string Cell(string tag, GridColumn column, string text) => $"<{tag}{(column.IsNumeric ? " class=\"number\"" : "")}>{Escape(text)}</{tag}>";

    private static string Escape(string text) => WebUtility.HtmlEncode(PlainText.Harmless(text));
}
