namespace Lariat.Data;

/// <summary>Collects typed cells. They are numbers unless some are labels.</summary>
internal sealed class CellColumn(string name)
{
    private readonly List<double> _numbers = [];
    private readonly OrderedDictionary<string, bool> _words = [];

    // Made when the first label comes.
    private List<int>? _codes;
    private int _firstNumber = -1;

    public void Add(Cell cell)
    {
        if (_firstNumber < 0 && cell is { Label: null, IsMissing: false }) _firstNumber = _codes?.Count ?? _numbers.Count;
        if (cell.Label is not null) _codes ??= [.. _numbers.Select(number => Code(number))];
        if (_codes is null) _numbers.Add(cell.Number);
        else _codes.Add(Code(cell));
    }

    public TableColumn Build() => _codes is null ? new(name, _numbers.ToArray())
        : new(name, [.. _codes], [.. _words.Keys]) { Doubt = _firstNumber < 0 ? null : (_firstNumber, "there is a number among labels") };

    private int Code(Cell cell)
    {
        if (cell.IsMissing) return -1;
        _words.TryAdd(cell.ToString().Trim(), true, out int index);
        return index;
    }
}
