using Spectre.Console;

namespace Lariat.Cli;

/// <summary>Prints a document: aligned, with emphasis in a terminal and plain when piped.</summary>
internal static class TextOutput
{
    public static void Write(Terminal terminal, Document document, string subtitle)
    {
        using StreamWriter text = terminal.OpenText();
        bool emphasise = terminal.IsInteractive && Environment.GetEnvironmentVariable("NO_COLOR") is null
            && Environment.GetEnvironmentVariable("TERM") != "dumb";
        text.WriteLine(Strong(Terminal.Harmless(document.Title)));
        text.WriteLine(Terminal.Harmless(subtitle));
        foreach (Block block in document)
        {
            text.WriteLine();
            if (block is Paragraph paragraph) text.WriteLine(Terminal.Harmless(paragraph.Text));
            if (block is not Grid grid) continue;
            if (grid.Caption is not null) text.WriteLine(Strong(Terminal.Harmless(grid.Caption)));
            string[][] columns = [.. grid.Columns.Select(column => Pad(column, grid.ShownRows))];
            for (int row = grid.Columns.All(column => column.Heading.Length == 0) ? 1 : 0; row <= grid.ShownRows; row++)
                text.WriteLine(string.Join("  ", columns.Select(column => column[row])).TrimEnd());
            if (grid.Remainder is not null) text.WriteLine(grid.Remainder);
        }

        string Strong(string line) => emphasise ? $"\e[1m{line}\e[0m" : line;
    }

    private static string[] Pad(GridColumn column, int rows)
    {
        string[] cells = [.. column.Cells.Take(rows).Prepend(column.Heading).Select(cell => Terminal.Harmless(cell))];
        int width = cells.Max(Width);
        return Array.ConvertAll(cells, cell => column.IsNumeric ? new string(' ', width - Width(cell)) + cell : cell + new string(' ', width - Width(cell)));
    }

    /// <summary>Wide and combining characters take other than one cell; plain text need not load the tables that say so.</summary>
    private static int Width(string cell) => System.Text.Ascii.IsValid(cell) ? cell.Length : WideWidth(cell);

    private static int WideWidth(string cell) => cell.GetCellWidth();
}
