using System.Text;
using nietras.SeparatedValues;

namespace Lariat.Data;

/// <summary>Reads delimited text in one pass, having worked out its dialect from the first lines. Sep does the splitting.</summary>
internal sealed class DelimitedReader
{
    private const int SampleBytes = 1 << 16;
    private const int LargestSample = 1 << 25;
    private const int SampleLines = 200;
    private const int SampleCells = 20_000;

    private readonly Stream _stream;
    private readonly Encoding _encoding;
    private readonly RowPlaces _places;
    private readonly char _separator;
    private readonly Header _header;
    private readonly TableBuilder _builder;
    private readonly double _expectedRows;
    private readonly bool _keepsEmptyRows;
    private long _nextLine;

    public DelimitedReader(Stream stream, string name, TableOptions options)
    {
        _places = new(name, "line");
        string sample;
        for (int size = SampleBytes; ; size *= 8)
        {
            stream = InputFile.Peek(stream, size, out byte[] head);
            _encoding = options.Encoding ?? TextEncodings.Guess(head, name);
            using TextReader text = Decode(new MemoryStream(head));
            sample = text.ReadToEnd();
            int lines = Math.Max(sample.AsSpan().Count('\n'), sample.AsSpan().Count('\r'));
            _expectedRows = stream.CanSeek ? 1.03 * lines * (stream.Length - stream.Position) / (head.Length + 1) : 0;
            if (head.Length < size) break;
            sample = sample[..(sample.AsSpan().LastIndexOfAny('\n', '\r') + 1)];
            if (lines > 20L + (options.SkipLines ?? 0) || size >= LargestSample) break;
        }

        Require.That(options.Separator is null or '\t' or (>= ' ' and <= '~' and not '"'), $"'{options.Separator}' cannot separate cells.");
        bool declared = sample is ['s', 'e', 'p', '=', '\t' or ',' or ';' or '|', '\r' or '\n', ..];
        (_stream, _keepsEmptyRows) = (stream, options.KeepEmptyRows);
        _separator = options.Separator ?? (declared ? sample[4] : GuessSeparator(sample, options.SkipLines ?? 0));
        List<SampleRow> rows =
            [.. Split(sample, _separator, options.SkipLines ?? 0).Skip(declared && options.SkipLines is null or 0 ? 1 : 0)];
        _header = Header.Find(rows, options, _places, commasSplit: _separator == ',');
        _nextLine = _header.Line + 1;
        IEnumerable<string> cells = rows.Where(row => row.Line > _header.Line).SelectMany(row => row.Cells).Take(SampleCells);
        _builder = new(_header, Numerals.Guess(cells, options.DecimalMark, _separator), options, _places);
    }

    public int Columns => _builder.Width;

    /// <summary>The rows, so many at a time. There is always at least one table, which may have no rows.</summary>
    public IEnumerable<Table> Batches(int rows)
    {
        using TextReader text = Decode(_stream);

        // A title is passed over as plain lines, since a quote in it means nothing.
        for (long line = 0; line < _header.Line; line++) text.ReadLine();
        using SepReader reader = Open(text, _separator);

        // A cell takes at least its separator, which bounds the guess however the first lines mislead it.
        _builder.Expect((int)Math.Min(rows, _stream.CanSeek ? Math.Min(_expectedRows, _stream.Length / (Columns + 1)) : 0));
        for (bool more = true, first = true; more; first = false)
        {
            more = InputFile.Guarded(_places.Source, () => ReadRows(reader, rows));
            if (first || _builder.Rows > 0) yield return _builder.Build();
        }
    }

    private static SepReader Open(TextReader text, char separator) =>
        Sep.New(separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true }).From(text);

    /// <summary>A cell without its padding and its quotes.</summary>
    private static ReadOnlySpan<char> Content(ReadOnlySpan<char> cell) => cell.Trim() is ['"', .. var inner, '"']
        ? (inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"") : inner).Trim()
        : cell.Trim();

    /// <summary>The separator that cuts the most lines into the same number of cells. Commas may be decimal marks, so they lose a tie.</summary>
    private static char GuessSeparator(string sample, int skip) => "\t;|, ".MaxBy(separator =>
    {
        string[][] rows = [.. Split(sample, separator, skip).Select(row => row.Cells).Where(cells =>
            cells.Any(cell => cell.Length > 0) && !Header.IsComment(cells[0]))];
        (int width, int lines) = Header.Commonest(Array.ConvertAll(rows, cells => cells.Length));
        if (width <= 1) return separator == ',' ? 0.5 : 0;

        // Under a header of one word, commas among digits are decimal marks, and spaces among words belong to the labels.
        bool isOneColumn = rows is [[_], string[] second, ..] && separator switch
        {
            ',' => second.Length > 1 && second.All(Numerals.IsNumeral),
            ' ' => !rows.Any(cells => cells.Any(Numerals.IsNumeral)),
            _ => false,
        };
        return isOneColumn ? 0 : lines * (separator == ' ' ? 0.6 : 1);
    });

    /// <summary>Splits each line by itself, so that an odd quote in a title cannot swallow the rest.</summary>
    private static List<SampleRow> Split(string sample, char separator, int skip)
    {
        List<SampleRow> rows = [];
        using var lines = new StringReader(sample);
        var text = new StringBuilder();
        List<long> numbers = [];
        for (long line = 1; numbers.Count < SampleLines && lines.ReadLine() is { } next; line++)
        {
            if (line <= skip || next.Length == 0) continue;
            text.Append(next).Append(next.AsSpan().Count('"') % 2 == 0 ? "\n" : "\"\n");
            numbers.Add(line);
        }

        Require.That(text.Length < LargestSample / 4 || numbers.Count > 2, $"A line has more than {LargestSample / 8:N0} characters.");
        using SepReader reader = Open(new StringReader(text.ToString()), separator);
        foreach (SepReader.Row row in reader)
        {
            List<string> cells = [];
            for (int j = 0; j < row.ColCount; j++)
            {
                if (separator != ' ' || !row[j].Span.IsEmpty) cells.Add(Content(row[j].Span).ToString());
            }

            rows.Add(new(numbers[rows.Count], [.. cells]));
        }

        return rows;
    }

    private StreamReader Decode(Stream stream) => new(stream, _encoding, detectEncodingFromByteOrderMarks: true, SampleBytes, leaveOpen: true);

    /// <summary>Returns whether there may be more.</summary>
    private bool ReadRows(SepReader reader, int rows)
    {
        while (_builder.Rows < rows)
        {
            // Sep misnumbers the start of its first row, so each row starts where the last one ended.
            long line = _nextLine;
            try
            {
                if (!reader.MoveNext()) return false;
            }
            catch (NotSupportedException tooLong)
            {
                throw new InputException($"The row on {_places.At(line)} is too long; a quote may not be closed.", tooLong);
            }

            SepReader.Row row = reader.Current;
            _nextLine = _header.Line + row.LineNumberToExcl;
            if (_nextLine - line > 1) CheckQuotes(row.Span, line);
            bool isEmpty = row.Span.TrimStart([_separator, ' ', '\t', '"', '\u001A']).IsEmpty;
            bool isKept = _keepsEmptyRows && row.ColCount >= _builder.Width && _separator != ' ';
            if (isEmpty ? !isKept : row.ColCount != _builder.Width && Header.IsComment(row.Span)) continue;
            _builder.StartRow(line);
            int column = 0;
            for (int j = 0, count = row.ColCount; j < count; j++)
            {
                ReadOnlySpan<char> cell = row[j].Span;
                if (_builder.TryAddPlain(column, cell)) column++;
                else if (_separator != ' ' || !cell.IsEmpty) _builder.Add(column++, Content(cell));
            }

            Require.That(column >= _builder.Width,
                $"{_places.At(line)} has {column} cell{(column == 1 ? "" : "s")}, but the header on line {_header.Line} has {_builder.Width}.");
        }

        return true;
    }

    /// <summary>A row may span lines only inside a properly quoted cell; a stray quote would otherwise merge rows unseen.</summary>
    private void CheckQuotes(ReadOnlySpan<char> row, long line)
    {
        bool inside = false, sound = true;
        for (int i = 0; i < row.Length; i++)
        {
            if (row[i] != '"') continue;
            ReadOnlySpan<char> beside = inside ? row[(i + 1)..].TrimStart(_separator == ' ' ? '\t' : ' ') : row[..i].TrimEnd(_separator == ' ' ? '\t' : ' ');
            sound &= beside.IsEmpty || beside[inside ? 0 : ^1] == _separator || beside[inside ? 0 : ^1] == '"';
            inside = !inside;
        }

        Require.That(sound && !inside,
            $"{_places.At(line)} has a quote that is not closed, or one in the middle of a cell; put that cell in quotes and double the one inside.");
    }
}
