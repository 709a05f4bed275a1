namespace Lariat.Cli;

/// <summary>Expands * and ? in a path, which the shells of Windows leave to the program.</summary>
internal static class Wildcards
{
    private const string LongPathPrefix = @"\\?\";

    /// <summary>A name that a file has is not a pattern, as a shell may have expanded it already.</summary>
    public static bool IsPattern(string path) => HasWildcard(path) && !Path.Exists(path);

    /// <summary>The matching files in ordinal order, so that sums over them do not depend on the file system.</summary>
    /// <exception cref="InputException">There are none.</exception>
    public static string[] Files(string pattern)
    {
        string[] files = [.. Matches(pattern, Directory.GetFiles).Order(StringComparer.Ordinal)];
        return files.Length > 0 ? files : throw new InputException($"No file matches {pattern}.");
    }

    private static bool HasWildcard(string path) =>
        path.AsSpan(path.StartsWith(LongPathPrefix, StringComparison.Ordinal) ? LongPathPrefix.Length : 0).ContainsAny('*', '?');

    private static IEnumerable<string> Matches(string pattern, Func<string, string, EnumerationOptions, string[]> list)
    {
        (string parent, string name) = (Path.GetDirectoryName(pattern) ?? "", Path.GetFileName(pattern));

        // As in a shell, a wildcard passes over hidden files.
        var options = new EnumerationOptions { AttributesToSkip = HasWildcard(name) ? FileAttributes.Hidden : 0, IgnoreInaccessible = false };
        return from folder in HasWildcard(parent) ? Matches(parent, Directory.GetDirectories) : [parent]
               let place = folder.Length == 0 ? "." : folder
               where name.Length > 0 && Directory.Exists(place)
               from entry in list(place, name, options)
               select Path.Join(folder, Path.GetFileName(entry));
    }
}
