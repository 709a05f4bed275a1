using System.Text;
using nietras.SeparatedValues;

namespace Lariat.Data;

/// <summary>How delimited text is cut into cells, and how that is worked out from its first lines. Sep does the splitting.</summary>
internal static class Dialect
{
    private const int SampleLines = 200;
    private const int MostWrappedLines = 20;

    // Separators are guessed from about this much text.
    private const int GuessedCharacters = 1 << 18;

    public static SepReader Open(TextReader text, char separator) =>
        Sep.New(separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true }).From(text);

    /// <summary>A cell without its padding and its quotes.</summary>
    public static ReadOnlySpan<char> Content(ReadOnlySpan<char> cell) => cell.Trim() is ['"', .. var inner, '"']
        ? (inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"") : inner).Trim()
        : cell.Trim();

    /// <summary>Whether every quote closes, and stands at the edge of a cell or is doubled.</summary>
    public static bool HasSoundQuotes(ReadOnlySpan<char> row, char separator)
    {
        bool inside = false, sound = true;
        for (int i = 0; i < row.Length; i++)
        {
            if (row[i] != '"') continue;
            ReadOnlySpan<char> beside = inside ? row[(i + 1)..].TrimStart(separator == ' ' ? '\t' : ' ') : row[..i].TrimEnd(separator == ' ' ? '\t' : ' ');
            sound &= beside.IsEmpty || beside[inside ? 0 : ^1] == separator || beside[inside ? 0 : ^1] == '"';
            inside = !inside;
        }

        return sound && !inside;
    }

    /// <summary>The separator that cuts the most lines into the same number of cells. Commas may be decimal marks, so they lose a tie.</summary>
    public static char GuessSeparator(string sample, int skip) => "\t;|, ".MaxBy(separator =>
    {
        if (!sample.Contains(separator)) return separator == ',' ? 0.5 : 0;
        string[][] rows = [.. Split(sample, separator, skip).Select(row => row.Cells).Where(cells =>
            cells.Any(cell => cell.Length > 0) && !Header.IsComment(cells[0]))];
        (int width, int lines) = Header.Commonest(Array.ConvertAll(rows, cells => cells.Length));
        if (width <= 1) return separator == ',' ? 0.5 : 0;

        // Under a header of one word, commas among digits are decimal marks, and spaces among words belong to the labels.
        bool isOneColumn = rows is [[_], string[] second, ..] && separator switch
        {
            ',' => second.Length > 1 && second.All(Numerals.IsNumeral) && !sample.Contains('"'),
            ' ' => !rows.Any(cells => cells.Any(Numerals.IsNumeral)),
            _ => false,
        };
        return isOneColumn ? 0 : lines * (separator == ' ' ? 0.6 : 1);
    });

    /// <summary>A row only goes on over the next lines if they close its quote soundly, so that an odd quote in a title cannot swallow the rest.</summary>
    public static List<SampleRow> Split(string sample, char separator, int skip)
    {
        string[] lines = [.. Lines(sample).Skip(skip)];
        var text = new StringBuilder();
        List<(long First, long Last)> numbers = [];
        for (int at = 0; at < lines.Length && numbers.Count < SampleLines && (numbers.Count < 3 || text.Length < GuessedCharacters); at++)
        {
            if (lines[at].Length == 0) continue;
            bool isOpen = lines[at].AsSpan().Count('"') % 2 == 1;
            int count = !isOpen ? 1 : Enumerable.Range(1, Math.Min(MostWrappedLines, lines.Length - at))
                .FirstOrDefault(count => HasSoundQuotes(string.Join('\n', lines, at, count), separator), 1);
            Require.That(lines[at].Length < Limits.LineLength, $"A line has more than {Limits.LineLength:N0} characters.");
            text.AppendJoin('\n', lines[at..(at + count)]).Append(isOpen && count == 1 ? "\"\n" : "\n");
            numbers.Add((skip + at + 1L, (long)skip + at + count));
            at += count - 1;
        }

        List<SampleRow> rows = [];
        using SepReader reader = Open(new StringReader(text.ToString()), separator);
        foreach (SepReader.Row row in reader)
        {
            (List<string> cells, List<bool> quotes) = ([], []);
            for (int j = 0; j < row.ColCount; j++)
            {
                if (separator == ' ' && row[j].Span.IsEmpty) continue;
                cells.Add(Content(row[j].Span).ToString());
                quotes.Add(row[j].Span.TrimStart() is ['"', ..]);
            }

            rows.Add(new(numbers[rows.Count].Last, [.. cells]) { FirstLine = numbers[rows.Count].First, Quotes = [.. quotes] });
        }

        return rows;
    }

    private static IEnumerable<string> Lines(string sample)
    {
        using var text = new StringReader(sample);
        while (text.ReadLine() is { } line) yield return line;
    }
}
