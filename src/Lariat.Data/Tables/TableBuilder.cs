using System.Runtime.CompilerServices;

namespace Lariat.Data;

/// <summary>Collects the rows under a header into tables.</summary>
internal sealed class TableBuilder
{
    // Memory is checked whenever so many more cells have come.
    private const int CellsPerCheck = 1 << 24;

    private readonly Header _header;
    private readonly Numerals[] _numerals;
    private readonly TableOptions _options;
    private readonly Sentinels _sentinels;

    // Null for a column that is not kept.
    private readonly ColumnBuilder?[] _columns;
    private readonly ColumnBuilder[] _kept;

    private RowPlaces _places;
    private long _nextCheck;

    public TableBuilder(Header header, Numerals[] numerals, TableOptions options, RowPlaces places)
    {
        (_header, _numerals, _options, _places, _sentinels) = (header, numerals, options, places, new(options));
        Func<string, bool> isWanted = ColumnNames.Selection(header.Names.OfType<string>(), options);
        _columns = [.. header.Names.Select((name, j) => name is null || !isWanted(name) ? null : new ColumnBuilder(name, numerals[j], options, _sentinels)
        {
            HoldsWords = header.Wordy.Contains(j),
            IsQuoted = header.Quoted.Contains(j),
            IsIndex = j < header.IndexColumns,
        })];
        _kept = [.. _columns.OfType<ColumnBuilder>()];
    }

    public int Rows { get; private set; }

    public int Width => _columns.Length;

    /// <summary>The number of columns that watch their spelling, which never falls within a table.</summary>
    public int Watchers => _kept.Count(column => column.WatchesSpelling);

    public void Expect(int rows)
    {
        foreach (ColumnBuilder column in _kept) column.ExpectedRows = rows;
    }

    /// <summary>An empty builder of the same columns, for later rows.</summary>
    public TableBuilder Fork() => new(_header, _numerals, _options, _places);

    /// <summary>Empties a fork, and has it go on from where another builder now is.</summary>
    public void Follow(TableBuilder earlier)
    {
        (Rows, _places) = (0, new(_places.Source, _places.Unit));
        for (int j = 0; j < _kept.Length; j++)
        {
            _kept[j].Clear();
            _kept[j].HoldsWords = earlier._kept[j].WatchesSpelling;
        }
    }

    /// <summary>Moves a fork's rows to the end of these.</summary>
    public void Take(TableBuilder later)
    {
        CheckRoom((long)Rows + later.Rows);
        _places.Append(Rows, later._places);
        for (int j = 0; j < _kept.Length; j++) _kept[j].Take(later._kept[j]);
        Rows += later.Rows;
    }

    /// <summary>Deals with the cell if its column is not kept, or if it is a number of the commonest kind, which most cells of a large file are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAddPlain(int column, ReadOnlySpan<char> text)
    {
        if (column >= Width || text.IsEmpty) return false;
        return _columns[column] is not { } builder || builder.TryAddShort(text);
    }

    public void StartRow(long line)
    {
        _options.Cancellation.ThrowIfCancellationRequested();
        if (Rows >= _nextCheck) CheckRoom(Rows + 1L);
        _places.Set(Rows++, line);
    }

    public void Add(int column, ReadOnlySpan<char> text)
    {
        if (column >= Width ? !text.IsEmpty : text.Length > Limits.CellLength && _columns[column] is not null) Refuse(column, text);
        if (column < Width) _columns[column]?.Add(text);
    }

    /// <param name="column">Its place in the row.</param>
    /// <param name="number">The cell.</param>
    /// <param name="isPlain">Whether it was stored as a number, as against a duration, and so may stand for a missing cell.</param>
    public void Add(int column, double number, bool isPlain)
    {
        if (column >= Width) Refuse(column, Require.Spell(number));
        _columns[column]?.Add(isPlain && _sentinels.Contains(number) ? double.NaN : number);
    }

    /// <summary>Gives up the rows so far and starts again.</summary>
    public Table Build()
    {
        var table = new Table(Array.ConvertAll(_kept, column => column.Build()), _places);
        (Rows, _nextCheck, _places) = (0, 0, new(_places.Source, _places.Unit));
        return table;
    }

    private void CheckRoom(long rows)
    {
        if (rows <= _nextCheck) return;
        Limits.CheckTable(rows, _kept.Length, _places.Source);
        _nextCheck = Math.Min(rows + (CellsPerCheck / Math.Max(_kept.Length, 1)), Array.MaxLength);
    }

    private void Refuse(int column, ReadOnlySpan<char> text)
    {
        Require.That(text.Length <= Limits.CellLength,
            $"A cell on {_places.Of(Rows - 1)} has {text.Length:N0} characters; the limit is {Limits.CellLength:N0}.");
        Require.That(false,
            $"{_places.Of(Rows - 1)} has {Require.Quote(text)} in cell {column + 1}, but the header on {_places.Unit} {_header.Line} names only {Width}.");
    }
}
