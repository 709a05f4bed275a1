namespace Lariat;

/// <summary>A fit refuses some columns. It carries their indices so that a caller who knows their names can use those.</summary>
/// <param name="columns">The columns, from 0.</param>
/// <param name="describe">Makes the message from a list of the columns.</param>
internal sealed class ColumnsException(IReadOnlyList<int> columns, Func<string, string> describe)
    : ArgumentException(describe(List(columns, column => $"column {column}")))
{
    private const int MostListed = 8;

    public string Naming(IReadOnlyList<string> names) => describe(List(columns, column => $"'{names[column]}'"));

    /// <summary>The same refusal, with its place before its message.</summary>
    public ColumnsException After(string place) => new(columns, list => place + describe(list));

    private static string List(IReadOnlyList<int> columns, Func<int, string> name) =>
        string.Join(", ", columns.Take(MostListed).Select(name)) + (columns.Count > MostListed ? $" and {columns.Count - MostListed} more" : "");
}
