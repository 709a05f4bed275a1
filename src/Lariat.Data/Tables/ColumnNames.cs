using System.Text.RegularExpressions;

namespace Lariat.Data;

/// <summary>What the names in a file's header mean, in any format.</summary>
internal static partial class ColumnNames
{
    /// <summary>The one name that a formula may use without a column of it.</summary>
    public const string Pi = "pi";

    /// <summary>A name on one line, with its accents composed. Names that agree in this, but for letter case, are the same.</summary>
    public static string Key(string name) => Accents.Composed(name.AsSpan().ContainsAny('\r', '\n') ? LineBreak().Replace(name, " ") : name);

    /// <summary>Whether pandas gives that name to an index that has none.</summary>
    public static bool IsOfIndex(string name) => name is ['U' or '_', ..] && IndexName().IsMatch(name);

    /// <summary>Which of a file's columns to read. If one that is wanted is absent, all are, so that the error can say what there is.</summary>
    public static Func<string, bool> Selection(IEnumerable<string> names, TableOptions options)
    {
        if (options.Columns is null) return _ => true;
        HashSet<string> wanted = new(options.Columns.Select(Key), StringComparer.OrdinalIgnoreCase),
            found = new(names.Select(Key).Where(wanted.Contains), wanted.Comparer);
        wanted.ExceptWith(options.OptionalColumns.Append(Pi));
        return found.Count > 0 && wanted.IsSubsetOf(found) ? name => found.Contains(Key(name)) : _ => true;
    }

    [GeneratedRegex(@"\s*[\r\n]\s*")]
    private static partial Regex LineBreak();

    [GeneratedRegex(@"^(Unnamed: [0-9]+(\.[0-9]+)*|__index_level_[0-9]+__)$")]
    private static partial Regex IndexName();
}
