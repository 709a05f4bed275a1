using Wcwidth;

namespace Lariat.Reports;

/// <summary>Prints a document: aligned, with emphasis in a terminal and plain when piped.</summary>
internal static class TextOutput
{
    public static void Write(TextWriter text, Document document, string? subtitle, bool emphasise = false, string? fullList = null)
    {
        text.WriteLine(Strong(PlainText.Harmless(document.Title)));
        if (subtitle is not null) text.WriteLine(PlainText.Harmless(subtitle));
        foreach (Block block in document)
        {
            text.WriteLine();
            if (block is Paragraph paragraph) text.WriteLine(PlainText.Harmless(paragraph.Text));
            if (block is not Grid grid) continue;
            if (grid.Heading(fullList) is { } heading) text.WriteLine(Strong(PlainText.Harmless(heading)));
            string[][] columns = [.. grid.Columns.Select(column => Pad(column, grid.ShownRows))];
            for (int row = grid.HasHeadings ? 0 : 1; row <= grid.ShownRows; row++)
                text.WriteLine(string.Join("  ", columns.Select(column => column[row])).TrimEnd());
            if (grid.Remainder(fullList) is { } remainder) text.WriteLine(remainder);
        }

        string Strong(string line) => emphasise ? $"\e[1m{line}\e[0m" : line;
    }

    private static string[] Pad(GridColumn column, int rows)
    {
        string[] cells = [.. column.Cells.Take(rows).Prepend(column.Heading).Select(cell => PlainText.Harmless(cell))];
        int width = 0;
        foreach (string cell in cells) width = Math.Max(width, Width(cell));
        return Array.ConvertAll(cells, cell => column.IsNumeric ? new string(' ', width - Width(cell)) + cell : cell + new string(' ', width - Width(cell)));
    }

    /// <summary>Wide and combining characters take other than one cell; plain text need not load the tables that say so.</summary>
    private static int Width(string cell) => System.Text.Ascii.IsValid(cell) ? cell.Length : WideWidth(cell);

    private static int WideWidth(string cell) => cell.EnumerateRunes().Sum(rune => Math.Max(0, UnicodeCalculator.GetWidth(rune)));
}
