using System.Text.RegularExpressions;

namespace Lariat.Cli;

internal static partial class ColumnList
{
    /// <summary>The columns of the terms or columns in a list, whose commas inside brackets or backticks belong to a name.</summary>
    public static int[] ReadColumns(this Design design, string? list) =>
        [.. Entry().Matches(list ?? "").Select(entry => design.ColumnsOf(entry.Value.Trim().Trim('`')))
            .SelectMany(range => Enumerable.Range(range.Start.Value, range.End.Value - range.Start.Value)).Distinct()];

    [GeneratedRegex(@"(?:`[^`]*`|\((?:[^()]|\([^()]*\))*\)|[^,])+", RegexOptions.NonBacktracking)]
    private static partial Regex Entry();
}
