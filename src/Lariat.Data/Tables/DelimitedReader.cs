using System.Text;

namespace Lariat.Data;

/// <summary>Reads delimited text in one pass, having worked out its dialect from the first lines.</summary>
internal sealed class DelimitedReader
{
    private const int SampleBytes = 1 << 16;
    private const int LargestSample = 1 << 25;

    // Each piece that a thread parses has a builder for every column.
    private const int MostColumnsInParallel = 10_000;

    private readonly Stream _stream;
    private readonly Encoding _encoding;
    private readonly RowPlaces _places;
    private readonly char _separator;
    private readonly Header _header;
    private readonly TableBuilder _builder;
    private readonly double _expectedRows;
    private readonly TableOptions _options;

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
            Require.That(lines > 0 || size < LargestSample, $"The first line of {name} has more than the limit of {Limits.LineLength:N0} characters.");
            sample = sample[..(sample.AsSpan().LastIndexOfAny('\n', '\r') + 1)];
            if (lines > 20L + (options.SkipLines ?? 0) || size >= LargestSample) break;
        }

        Require.That(options.Separator is null or '\t' or (>= ' ' and <= '~' and not '"'), $"'{options.Separator}' cannot separate cells.");
        bool declared = sample is ['s', 'e', 'p', '=', '\t' or ',' or ';' or '|', '\r' or '\n', ..];
        Check.That(options.Threads >= 1, nameof(options), $"Threads is {options.Threads}, but must be at least 1.");
        (_stream, _options) = (stream, options);
        _separator = options.Separator ?? (declared ? sample[4] : Dialect.GuessSeparator(sample, options.SkipLines ?? 0));
        List<SampleRow> rows =
            [.. Dialect.Split(sample, _separator, options.SkipLines ?? 0).Skip(declared && options.SkipLines is null or 0 ? 1 : 0)];
        _header = Header.Find(rows, options, _places, commasSplit: _separator == ',');
        _builder = new(_header, DecimalMarks.Guess(_header.Columns(rows), options.DecimalMark, _separator), options, _places);
    }

    public int Columns => _builder.Width;

    /// <summary>All the rows.</summary>
    public Table Read()
    {
        if (_options.Threads == 1 || Columns > MostColumnsInParallel) return Batches(int.MaxValue).First();
        using TextReader text = Body(int.MaxValue);
        new TextPieces(text, _header.Line + 1).Parse(_builder, _options, (piece, line, builder) =>
        {
            using var rows = new DelimitedRows(piece, line, _separator, _header, _places, _options.KeepEmptyRows);
            rows.Read(builder, int.MaxValue);
        });
        return _builder.Build();
    }

    /// <summary>The rows, so many at a time. There is always at least one table, which may have no rows.</summary>
    public IEnumerable<Table> Batches(int rows)
    {
        using TextReader text = InputFile.Guarded(_places.Source, () => Body(rows));
        using DelimitedRows source =
            InputFile.Guarded(_places.Source, () => new DelimitedRows(text, _header.Line + 1, _separator, _header, _places, _options.KeepEmptyRows));
        for (bool more = true, first = true; more; first = false)
        {
            more = InputFile.Guarded(_places.Source, () => source.Read(_builder, rows));
            if (first || _builder.Rows > 0) yield return _builder.Build();
        }
    }

    /// <summary>The text below the header, to be read so many rows at a time.</summary>
    private StreamReader Body(int rows)
    {
        // A cell takes at least its separator, which bounds the guess however the first lines mislead it.
        _builder.Expect((int)Math.Min(rows, _stream.CanSeek ? Math.Min(_expectedRows, _stream.Length / (Columns + 1)) : 0));

        // A title is passed over as plain lines, since a quote in it means nothing.
        StreamReader text = Decode(_stream);
        for (long line = 0; line < _header.Line; line++) text.ReadLine();
        return text;
    }

    private StreamReader Decode(Stream stream) => new(stream, _encoding, detectEncodingFromByteOrderMarks: true, SampleBytes, leaveOpen: true);
}
