namespace Lariat.Data;

/// <summary>Where each row of a table came from, for messages. Only the rows at which the numbering jumps are stored.</summary>
internal sealed class RowPlaces(string source, string unit)
{
    private readonly List<int> _rows = [0];
    private readonly List<long> _lines = [1];

    // For a table that was joined from several files: the first row of each, and its own places.
    private readonly List<(int Row, RowPlaces Places)> _parts = [];

    public string Source => source;

    public string Unit => unit;

    /// <summary>Rows must be given in order.</summary>
    public void Set(int row, long line)
    {
        if (_lines[^1] + (row - _rows[^1]) == line) return;
        if (_rows[^1] == row)
        {
            _lines[^1] = line;
            return;
        }

        _rows.Add(row);
        _lines.Add(line);
    }

    /// <summary>Adds the places of later rows of the same file, which start at a row here.</summary>
    public void Append(int row, RowPlaces later)
    {
        for (int run = 0; run < later._rows.Count; run++) Set(row + later._rows[run], later._lines[run]);
    }

    /// <summary>Says that the rows from one on are those of another file.</summary>
    public void AddPart(int row, RowPlaces part) => _parts.Add((row, part));

    public long Line(int row)
    {
        if (PartOf(row) is (int first, { } part)) return part.Line(row - first);
        int run = _rows.BinarySearch(row) is var found && found >= 0 ? found : ~found - 1;
        return _lines[run] + (row - _rows[run]);
    }

    public string Of(int row) => PartOf(row) is (int first, { } part) ? part.Of(row - first) : At(Line(row));

    public string At(long line) => FormattableString.Invariant($"{unit} {line} of {source}");

    private (int Row, RowPlaces? Places) PartOf(int row) => _parts.FindLast(part => part.Row <= row);
}
