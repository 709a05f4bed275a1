using nietras.SeparatedValues;

namespace Lariat.Data;

/// <summary>Hands the cells of some delimited text, which starts on a given line, to a builder.</summary>
internal sealed class DelimitedRows(TextReader text, long firstLine, char separator, Header header, RowPlaces places, bool keepsEmptyRows) : IDisposable
{
    private SepReader? _reader;

    // Sep misnumbers the start of its first row, so each row starts where the last one ended.
    private long _linesRead;

    public void Dispose() => _reader?.Dispose();

    /// <summary>Reads until the builder has so many rows, and returns whether there may be more.</summary>
    public bool Read(TableBuilder builder, int rows)
    {
        while (builder.Rows < rows)
        {
            long line = firstLine + _linesRead;
            if (!MoveNext(line)) return false;
            SepReader.Row row = _reader!.Current;
            _linesRead = row.LineNumberToExcl - 1;

            // A row may span lines only inside a properly quoted cell; a stray quote would otherwise merge rows unseen.
            Require.That(firstLine + _linesRead - line <= 1 || Dialect.HasSoundQuotes(row.Span, separator),
                $"{places.At(line)} has a quote that is not closed, or one in the middle of a cell; put that cell in quotes and double the one inside.");
            bool isEmpty = row.Span.TrimStart([separator, ' ', '\t', '"', '\u001A']).IsEmpty;
            bool isKept = keepsEmptyRows && row.ColCount >= builder.Width && separator != ' ';
            if (isEmpty ? !isKept : row.ColCount != builder.Width && Header.IsComment(row.Span)) continue;

            builder.StartRow(line);
            int column = 0;
            for (int j = 0, count = row.ColCount; j < count; j++)
            {
                ReadOnlySpan<char> cell = row[j].Span;
                if (builder.TryAddPlain(column, cell)) column++;
                else if (separator != ' ' || !cell.IsEmpty) builder.Add(column++, Dialect.Content(cell));
            }

            Require.That(column >= builder.Width,
                $"{places.At(line)} has {column} cell{(column == 1 ? "" : "s")}, but the header on line {header.Line} has {builder.Width}.");
        }

        return true;
    }

    private bool MoveNext(long line)
    {
        try
        {
            return (_reader ??= Dialect.Open(text, separator)).MoveNext();
        }
        catch (NotSupportedException tooLong)
        {
            throw new InputException($"The row on {places.At(line)} is too long; a quote may not be closed.", tooLong);
        }
    }
}
