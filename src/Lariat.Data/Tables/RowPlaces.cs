namespace Lariat.Data;

/// <summary>Where each row of a table came from, for messages. Only the rows at which the numbering jumps are stored.</summary>
internal sealed class RowPlaces(string source, string unit)
{
    private readonly List<int> _rows = [0];
    private readonly List<long> _lines = [1];

    public string Source => source;

    public string Unit => unit;

    /// <summary>Rows must be given in order.</summary>
    public void Set(int row, long line)
    {
        if (_lines[^1] + (row - _rows[^1]) == line) return;
        _rows.Add(row);
        _lines.Add(line);
    }

    public long Line(int row)
    {
        int run = _rows.FindLastIndex(first => first <= row);
        return _lines[run] + (row - _rows[run]);
    }

    public string Of(int row) => At(Line(row));

    public string At(long line) => FormattableString.Invariant($"{unit} {line} of {source}");
}
