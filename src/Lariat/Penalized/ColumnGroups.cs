namespace Lariat;

/// <summary>Which coefficients share a norm. A coefficient's key is class × columns + column. The buffers are reused.</summary>
internal sealed class ColumnGroups(IReadOnlyList<int>? labels, bool joinsClasses)
{
    private readonly int[]? _labels = labels is null ? null : Folds.Renumber([.. labels], out _);
    private int[] _groupOfColumn = [];
    private int[] _starts = [];
    private int[] _columns = [];
    private int _width;
    private int _classes;

    /// <summary>Whether some norm is of more than one coefficient.</summary>
    public bool Exist { get; private set; }

    /// <summary>The number of groups of columns.</summary>
    public int Count { get; private set; }

    /// <summary>The number of neighbouring classes that share a norm: all, or 1.</summary>
    public int ClassesJoined => joinsClasses ? _classes : 1;

    public ReadOnlySpan<int> this[int group] => _columns.AsSpan(_starts[group].._starts[group + 1]);

    public void Load(int columns, int classes)
    {
        Check.That(_labels is null || _labels.Length == columns, "options", $"There are {_labels!.Length} group labels, but {columns} columns.");
        (_width, _classes, Count) = (columns, classes, 0);
        Span<int> groups = Buffers.Sized(ref _groupOfColumn, columns);
        for (int j = 0; j < columns; j++) Count = Math.Max(Count, 1 + (groups[j] = _labels is null ? j : _labels[j]));
        Exist = Count < columns || ClassesJoined > 1;
        if (Exist) Ordering.SortByKey(groups, Buffers.Sized(ref _starts, Count + 1), Buffers.Sized(ref _columns, columns));
    }

    /// <summary>The columns of a column's group.</summary>
    public ReadOnlySpan<int> Around(int column) => this[_groupOfColumn[column]];

    /// <summary>What a group's norm is multiplied by: the root of its number of columns.</summary>
    public double Weight(int column) => Exist ? Math.Sqrt(Around(column).Length) : 1;

    /// <summary>A number for the norm that a coefficient is in.</summary>
    public int NormOf(int key) => !Exist ? 0 : (joinsClasses ? 0 : key / _width * Count) + _groupOfColumn[key % _width];
}
