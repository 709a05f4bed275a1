namespace Lariat.Data;

/// <summary>
/// Works out each column's decimal mark from a sample. A column's own cells decide it where they can. In one like 1,234 they cannot, and its mark is
/// taken to group thousands only if another column is certainly of decimals with the other mark.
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

        (char? Mark, bool IsCertain)[] own = Array.ConvertAll([.. columns], cells => Evidence(cells, separator));
        char[] certain = Array.FindAll(['.', ','], mark => Array.Exists(own, column => column.IsCertain && column.Mark == mark));
        Numerals shared = certain is [char only] ? Of(only) : new(separator == ';' ? Likely(own) : '.', false);

        // Between commas a point needs no quotes, so a quoted 1,2 beside 2.898 is more likely a list than a number.
        bool suggestsPoints = separator == ',' && columns.Any(cells => cells.Any(cell => cell.Contains('.') && Numerals.TryParsePlain(cell, out _)));
        bool IsOverruled(char mark) => certain is [char other] ? other != mark : mark == ',' && suggestsPoints;
        return Array.ConvertAll(own, column => column.Mark is { } mark && (column.IsCertain || !IsOverruled(mark)) ? Of(mark) : shared);
    }

    /// <summary>
    /// Between semicolons a hint of decimal commas is enough, but a hint of points may be the numbers of sections. A semicolon stands for
    /// neither.
    /// </summary>
    private static char Likely((char? Mark, bool IsCertain)[] columns) =>
        columns.Select(column => column.Mark).OfType<char>().Distinct().ToArray() is [','] ? ',' : ';';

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
            areCodes &= cell.Split('.', ',') is [string whole, string fraction] && CouldBeCodes(whole, fraction, separator);
        }

        if (points + commas == 0) return (null, false);
        char mark = points > commas ? '.' : ',';
        return (mark, neither + Math.Min(points, commas) == 0 && (!areCodes || (mark == '.' && separator == ',')));
    }

    /// <summary>Between commas, decimal commas are so rare that any two whole numbers are taken for a list.</summary>
    private static bool CouldBeCodes(string first, string second, char separator)
    {
        bool IsCode(string text) => text.All(char.IsAsciiDigit) && Numerals.TryParsePlain(text, out double code) && (separator == ',' || code <= HighestCode);
        static bool IsPadded(string text) => text is ['0', _, ..];
        return IsCode(first) && IsCode(second) && (!IsPadded(second) || first.Length == second.Length);
    }
}
