namespace Lariat.Data;

/// <summary>Collects the rows under a header into tables.</summary>
internal sealed class TableBuilder(Header header, Numerals numerals, TableOptions options, RowPlaces places)
{
    private readonly ColumnBuilder?[] _columns = [.. header.Names.Select((name, j) =>
        name is null ? null : new ColumnBuilder(name, numerals, options) { HoldsWords = header.Wordy.Contains(j) })];

    public int Rows { get; private set; }

    public int Width => _columns.Length;

    public void Expect(int rows)
    {
        foreach (ColumnBuilder? column in _columns) column?.ExpectedRows = rows;
    }

    /// <summary>Adds the cell if it is a number of the commonest kind, which most cells of a large file are.</summary>
    public bool TryAddPlain(int column, ReadOnlySpan<char> text)
    {
        if (options.MissingValues is not null || column >= Width || _columns[column] is { WatchesSpelling: true }) return false;
        if (!numerals.TryParseShort(text, out double number)) return false;
        _columns[column]?.Add(number);
        return true;
    }

    public void StartRow(long line)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        Require.That(Rows < Array.MaxLength, $"{places.Source} has more rows than a table holds; stream it instead.");
        places.Set(Rows++, line);
    }

    public void Add(int column, ReadOnlySpan<char> text)
    {
        if (text.Length > Limits.CellLength || (column >= Width && !text.IsEmpty)) Refuse(column, text);
        if (column < Width) _columns[column]?.Add(text);
    }

    public void Add(int column, double number)
    {
        if (column >= Width) Refuse(column, Require.Spell(number));
        _columns[column]?.Add(number);
    }

    /// <summary>Gives up the rows so far and starts again.</summary>
    public Table Build()
    {
        var table = new Table([.. _columns.OfType<ColumnBuilder>().Select(column => column.Build())], places);
        (Rows, places) = (0, new(places.Source, places.Unit));
        return table;
    }

    private void Refuse(int column, ReadOnlySpan<char> text)
    {
        Require.That(text.Length <= Limits.CellLength,
            $"A cell on {places.Of(Rows - 1)} has {text.Length:N0} characters; the limit is {Limits.CellLength:N0}.");
        Require.That(false,
            $"{places.Of(Rows - 1)} has {Require.Quote(text)} in cell {column + 1}, but the header on {places.Unit} {header.Line} names only {Width}.");
    }
}
