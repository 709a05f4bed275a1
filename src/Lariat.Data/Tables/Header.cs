namespace Lariat.Data;

/// <summary>One of the first rows of a file, with its cells trimmed.</summary>
internal sealed record SampleRow(long Line, string[] Cells);

/// <summary>The line that names a table's columns, found among titles, comments and empty lines.</summary>
/// <param name="Line">Its line; every row after it is data.</param>
/// <param name="Names">One for each cell of a row; null for row names, which are not kept.</param>
internal sealed record Header(long Line, string?[] Names)
{
    /// <summary>The cells that hold words in some of the first rows.</summary>
    public HashSet<int> Wordy { get; private init; } = [];

    /// <summary>Finds the header in the first rows, whose cells are trimmed.</summary>
    public static Header Find(IReadOnlyList<SampleRow> sample, TableOptions options, RowPlaces places, bool commasSplit = false)
    {
        Require.That(options.SkipLines is null or >= 0, $"The number of lines to skip must not be negative.");
        List<SampleRow> rows = [.. sample.Where(row => row.Line > (options.SkipLines ?? 0) && Filled(row.Cells) > 0)];
        Require.That(rows.Count > 0, $"{places.Source} is empty: it has no header and no rows.");
        int width = Commonest([.. rows.Where(row => !IsComment(row.Cells)).Select(row => Extent(row.Cells))]).Width;
        int at = options.SkipLines is null
            ? Math.Max(0, Enumerable.Range(0, rows.Count).FirstOrDefault(i => CouldBeHeader(rows, i, width, options.Header))) : 0;

        (long line, string[] cells) = rows[at];
        Require.That(cells.Length <= Limits.Columns, $"{places.At(line)} has {cells.Length:N0} columns; the limit is {Limits.Columns:N0}.");
        if (!options.Header) return new(line - 1, [.. Enumerable.Range(0, Math.Max(width, Extent(cells))).Select(Unnamed)]);
        Require.That(options.SkipLines is not null || !cells.All(cell => cell.Length == 0 || Numerals.IsNumeral(cell)),
            $"{places.At(line)} holds numbers where the names of the columns should be; add a header, or use TableOptions.Header = false.");

        string[] names = cells[..Extent(cells)];
        if (IsComment(names) && names[0].Length > 1) names[0] = names[0][1..].Trim();
        else if (names[0] == "#" && names.Length > width) names = names[1..];
        if (width == names.Length + 1 && StartWithRowNames([.. rows.Skip(at + 1).Select(row => row.Cells)], cells.Length + 1, commasSplit))
            names = ["", .. names];
        return new(line, [.. names.Select((name, i) => i == 0 && name is "" or "Unnamed: 0" ? null : name.Length == 0 ? Unnamed(i) : name)])
        {
            Wordy = WordyCells(rows, at + 1),
        };
    }

    /// <summary>The width that most rows have, the larger in a tie, and how many have it.</summary>
    public static (int Width, int Rows) Commonest(int[] widths)
    {
        (int commonest, int most) = (0, 0);
        foreach (int width in widths)
        {
            int count = widths.AsSpan().Count(width);
            if (count > most || (count == most && width > commonest)) (commonest, most) = (width, count);
        }

        return (commonest, most);
    }

    public static bool IsComment(ReadOnlySpan<char> firstCell) => firstCell.StartsWith('#') && !firstCell.StartsWith("#N/A");

    private static bool IsComment(string[] cells) => cells.Length > 0 && IsComment(cells[0]);

    /// <summary>
    /// R's write.table leaves the row names out of the header altogether. Where commas split cells, an extra cell of digits is as
    /// likely to come from a decimal comma, and is not taken for a row's name.
    /// </summary>
    private static bool StartWithRowNames(string[][] body, int cells, bool commasSplit) =>
        body.All(row => row.Length == cells) && body.DistinctBy(row => row[0]).Count() == body.Length
        && body.All(row => !Numerals.IsNumeral(row[0]) || (!commasSplit && row[0].All(char.IsAsciiDigit)));

    private static bool CouldBeHeader(List<SampleRow> rows, int i, int width, bool hasNames)
    {
        string[] cells = rows[i].Cells;
        bool nextIsWords = i + 1 < rows.Count && Extent(rows[i + 1].Cells) >= width - 1 && !rows[i + 1].Cells.Any(Numerals.IsNumeral);
        bool fits = Extent(cells) >= width ? 2 * Filled(cells) >= Extent(cells) : Filled(cells) == width - 1 && (width > 2 || !nextIsWords);
        if (!fits || !hasNames || (width == 1 && !rows.Any(row => row.Cells.Any(Numerals.IsNumeral)))) return fits && !IsComment(cells);

        // A title can have as many cells as a header; then it is marked, set apart or shorter, and the real header follows.
        bool looksLikeTitle = IsComment(cells)
            || (i + 1 < rows.Count && (rows[i + 1].Line > rows[i].Line + 1 || (Extent(cells) < width && rows.Any(row => row.Cells.Any(Numerals.IsNumeral)))));
        bool isDoubleSpaced = i + 2 < rows.Count && rows[i + 2].Line > rows[i + 1].Line + 1;
        return IsComment(cells) ? !nextIsWords && i + 1 < rows.Count && !IsComment(rows[i + 1].Cells) : !(looksLikeTitle && nextIsWords && !isDoubleSpaced);
    }

    private static HashSet<int> WordyCells(List<SampleRow> rows, int first)
    {
        HashSet<int> wordy = [];
        for (int i = first; i < rows.Count; i++)
        {
            string[] cells = rows[i].Cells;
            for (int j = 0; j < cells.Length; j++)
            {
                if (cells[j] is [char start, ..] and not "NA" && char.IsLetter(start)) wordy.Add(j);
            }
        }

        return wordy;
    }

    private static string Unnamed(int column) => FormattableString.Invariant($"V{column + 1}");

    private static int Filled(string[] cells) => cells.Count(cell => cell.Length > 0);

    private static int Extent(string[] cells) => Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
}
