namespace Lariat;

/// <summary>A column depends on those before it. It carries the column's number so that a caller who knows the names can name it.</summary>
internal sealed class DependentColumnException(int column) : ArgumentException(Describe(column.ToString(System.Globalization.CultureInfo.InvariantCulture)))
{
    public string Naming(IReadOnlyList<string> names) => Describe($"'{names[column]}'");

    private static string Describe(string name) =>
        $"Column {name} is constant or linearly dependent on the columns before it, so its coefficient is not determined; leave it out.";
}
