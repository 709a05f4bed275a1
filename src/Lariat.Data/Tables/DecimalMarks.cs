namespace Lariat.Data;

/// <summary>
/// Works out each column's decimal mark from a sample. A column's own cells decide it where they can. For one like 1,234 that they cannot, only a column
/// that is certainly of decimals does; failing that, 1,234 is not read at all.
/// </summary>
internal static class DecimalMarks
{
    // Codes of answers or of sections, as in 1,2 or 3.10, seldom go higher.
    private const int HighestCode = 20;

    /// <param name="columns">Each column's cells in the sample.</param>
    /// <param name="given">The caller's choice, if any.</param>
    /// <param name="separator">Semicolons suggest a locale with decimal commas, where 1.234 is in doubt too.</param>
    public static Numerals[] Guess(IReadOnlyList<string[]> columns, char? given, char separator)
    {
        Require.That(given is null or '.' or ',', $"The decimal mark must be a point or a comma, not '{given}'.");
        if (given is not null) return [.. columns.Select(_ => given == '.' ? Numerals.Point : Numerals.Comma)];

        (char? Mark, bool IsCertain)[] own = [.. columns.Select(cells => Evidence(cells, separator))];
        char[] certain = [.. own.Where(column => column.IsCertain).Select(column => column.Mark!.Value).Distinct()];
        Numerals shared = certain is [char only] ? Of(only) : new(separator == ';' ? ';' : '.', false);

        // Between commas a point needs no quotes, so a quoted 1,2 beside 2.898 is more likely a list than a number.
        bool suggestsPoints = separator == ',' && columns.Any(cells => cells.Any(cell => cell.Contains('.') && Numerals.TryParsePlain(cell, out _)));
        bool IsOverruled(char mark) => certain is [char other] ? other != mark : mark == ',' && suggestsPoints;
        return Array.ConvertAll(own, column => column.Mark is { } mark && (column.IsCertain || !IsOverruled(mark)) ? Of(mark) : shared);
    }

    private static Numerals Of(char mark) => mark == '.' ? Numerals.Point : Numerals.Comma;

    /// <summary>The mark of most of the cells that can be read in only one way, and whether they can be nothing but decimals.</summary>
    private static (char? Mark, bool IsCertain) Evidence(string[] cells, char separator)
    {
        (int points, int commas, int neither, bool areCodes) = (0, 0, 0, true);
        foreach (string cell in cells)
        {
            if (!cell.AsSpan().ContainsAny('.', ',')) continue;
            bool byPoint = Numerals.Point.TryParse(cell, out _), byComma = Numerals.Comma.TryParse(cell, out _);
            if (byPoint && byComma) continue;
            (byPoint ? ref points : ref byComma ? ref commas : ref neither)++;
            areCodes &= cell.Split('.', ',') is [string whole, string fraction] && IsCode(whole) && IsCode(fraction);
        }

        if (points + commas == 0) return (null, false);
        char mark = points > commas ? '.' : ',';
        return (mark, neither + Math.Min(points, commas) == 0 && (!areCodes || (mark == '.' && separator == ',')));
    }

    private static bool IsCode(string text) => text is [>= '1' and <= '9', ..] && Numerals.TryParsePlain(text, out double code) && code <= HighestCode;
}
