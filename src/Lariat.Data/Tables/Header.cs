namespace Lariat.Data;

/// <summary>One of the first rows of a file, with its cells trimmed.</summary>
/// <param name="Line">Its last line.</param>
/// <param name="Cells">Its cells.</param>
internal sealed record SampleRow(long Line, string[] Cells)
{
    /// <summary>Earlier than the last if a quoted cell is wrapped.</summary>
    public long FirstLine { get; init; } = Line;

    /// <summary>Whether each cell was in quotes; empty if cells have no quotes, as in a sheet.</summary>
    public bool[] Quotes { get; init; } = [];

    public bool IsQuoted(int cell) => cell < Quotes.Length && Quotes[cell];
}

/// <summary>The line that names a table's columns, found among titles, comments and empty lines.</summary>
/// <param name="Line">Its line; every row after it is data.</param>
/// <param name="Names">One for each cell of a row; null for row names, which are not kept.</param>
internal sealed record Header(long Line, string?[] Names)
{
    // Fewer rows could count 1, 2, 3 by chance.
    private const int FewestCounted = 5;

    /// <summary>How many of the first cells are pandas' indices.</summary>
    public int IndexColumns { get; private init; }

    /// <summary>The cells that the first rows always quote, though they leave other numbers bare.</summary>
    public HashSet<int> Quoted { get; private init; } = [];

    /// <summary>The cells that hold words in some of the first rows.</summary>
    public HashSet<int> Wordy { get; private init; } = [];

    /// <summary>Finds the header in the first rows, whose cells are trimmed.</summary>
    public static Header Find(IReadOnlyList<SampleRow> sample, TableOptions options, RowPlaces places, bool commasSplit = false)
    {
        Require.That(options.SkipLines is null or >= 0, $"The number of lines to skip must not be negative.");
        List<SampleRow> rows = [.. sample.Where(row => row.Line > (options.SkipLines ?? 0) && Filled(row.Cells) > 0)];
        Require.That(rows.Count > 0, $"{places.Source} is empty: it has no header and no rows.");
        int width = Commonest([.. rows.FindAll(row => !IsComment(row.Cells)).ConvertAll(row => Extent(row.Cells))]).Width;
        int at = options.SkipLines is null
            ? Math.Max(0, Enumerable.Range(0, rows.Count).FirstOrDefault(i => CouldBeHeader(rows, i, width, options.Header))) : 0;

        (long line, string[] cells) = rows[at];
        List<SampleRow> body = rows[(at + 1)..];
        Require.That(cells.Length <= Limits.Columns, $"{places.At(line)} has {cells.Length:N0} columns; the limit is {Limits.Columns:N0}.");
        if (!options.Header)
            return new(rows[at].FirstLine - 1, [.. Enumerable.Range(0, Math.Max(width, Extent(cells))).Select(Unnamed)]) { Quoted = QuotedCells(rows[at..]) };
        Require.That(options.SkipLines is not null || AreNumberedByPandas(cells) || !cells.All(cell => cell.Length == 0 || Numerals.IsNumeral(cell)),
            $"{places.At(line)} holds numbers where the names of the columns should be. "
            + $"If they are the names, say so with TableOptions.SkipLines = {line - 1}; if they are the first row, use TableOptions.Header = false.");

        string[] names = Array.ConvertAll(cells[..Extent(cells)], ColumnNames.Key);
        if (IsComment(names) && names[0].Length > 1) names[0] = names[0][1..].Trim();
        else if (names[0] == "#" && names.Length > width) names = names[1..];
        if (width == names.Length + 1 && StartWithRowNames(body, cells.Length + 1, commasSplit))
            names = ["", .. names];
        return new(line, [.. names.Select((name, i) => i == 0 && name is "" or "Unnamed: 0" ? null : name.Length == 0 ? Unnamed(i) : name)])
        {
            Wordy = WordyCells(rows, at + 1),
            Quoted = QuotedCells(body),
            IndexColumns = names.TakeWhile(name => name.Length == 0 || ColumnNames.IsOfIndex(name)).Count(),
        };
    }

    /// <summary>Each column's cells in the rows of a sample that are data.</summary>
    public string[][] Columns(IReadOnlyList<SampleRow> sample)
    {
        string[][] body = [.. sample.Where(row => row.Line > Line).Select(row => row.Cells)];
        return [.. Names.Select((_, j) => Array.ConvertAll(body, cells => j < cells.Length ? cells[j] : ""))];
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
    /// likely to come from a decimal comma, and is only taken for a row's name if it is quoted or counts the rows.
    /// </summary>
    private static bool StartWithRowNames(List<SampleRow> body, int cells, bool commasSplit)
    {
        bool areCounted = body.Count >= FewestCounted && body.Index().All(entry => entry.Item.Cells[0] == Require.Spell(entry.Index + 1));
        return body.All(row => row.Cells.Length == cells) && body.DistinctBy(row => row.Cells[0]).Count() == body.Count
            && body.All(row => !Numerals.IsNumeral(row.Cells[0]) || row.IsQuoted(0) || ((!commasSplit || areCounted) && row.Cells[0].All(char.IsAsciiDigit)));
    }

    /// <summary>An index with no name, and then 0, 1, 2, ….</summary>
    private static bool AreNumberedByPandas(string[] cells) =>
        cells is ["", _, _, ..] && cells.Skip(1).Index().All(cell => cell.Item == Require.Spell(cell.Index));

    private static HashSet<int> QuotedCells(List<SampleRow> body)
    {
        (HashSet<int> quoted, HashSet<int> bare) = ([], []);
        if (!body.Any(row => row.Quotes.Contains(true))) return quoted;
        foreach (SampleRow row in body)
        {
            for (int j = 0; j < row.Cells.Length; j++)
            {
                if (Numerals.IsNumeral(row.Cells[j])) (row.IsQuoted(j) ? quoted : bare).Add(j);
            }
        }

        return bare.Count == 0 ? [] : [.. quoted.Except(bare)];
    }

    private static bool CouldBeHeader(List<SampleRow> rows, int i, int width, bool hasNames)
    {
        string[] cells = rows[i].Cells;
        bool nextIsWords = i + 1 < rows.Count && Extent(rows[i + 1].Cells) >= width - 1 && !rows[i + 1].Cells.Any(Numerals.IsNumeral);
        bool fits = Extent(cells) >= width ? 2 * Filled(cells) >= Extent(cells) : Filled(cells) == width - 1 && (width > 2 || !nextIsWords);
        if (!fits || !hasNames || (width == 1 && !rows.Any(row => row.Cells.Any(Numerals.IsNumeral)))) return fits && !IsComment(cells);

        // A title can have as many cells as a header; then it is marked, set apart or shorter, and the real header follows.
        bool looksLikeTitle = IsComment(cells)
            || (i + 1 < rows.Count
                && (rows[i + 1].FirstLine > rows[i].Line + 1 || (Extent(cells) < width && rows.Any(row => row.Cells.Any(Numerals.IsNumeral)))));
        bool isDoubleSpaced = i + 2 < rows.Count && rows[i + 2].FirstLine > rows[i + 1].Line + 1;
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
