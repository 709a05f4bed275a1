namespace Lariat.Cli;

/// <summary>Tells whether two paths lead to one file, through any spelling, letter case, symbolic link or hard link.</summary>
internal static class FileIdentity
{
    public static bool AreSame(string first, string second)
    {
        (FileInfo one, FileInfo other) = (Resolve(first), Resolve(second));
        if (one.FullName == other.FullName) return true;
        bool lookAlike = one.Exists && other.Exists && one.Length == other.Length && one.LastWriteTimeUtc == other.LastWriteTimeUtc;
        return lookAlike && one.Length > 0 && !LockApart(one.FullName, other.FullName);
    }

    /// <summary>The file itself, which need not exist, with the links in its own name and in its folders' followed.</summary>
    public static FileInfo Resolve(string path)
    {
        if (path.Length == 0) throw new InputException("A file's name is empty.");
        var file = new FileInfo(path);
        if (file.DirectoryName is { } folder) file = new(Path.Join(Resolve(folder).FullName, file.Name));
        return file.LinkTarget is null ? file : new(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    /// <summary>
    /// .NET shows no file numbers, but a lock belongs to the file and not to its name. Where locks cannot tell, files of one length and
    /// time are taken for the same.
    /// </summary>
    private static bool LockApart(string first, string second)
    {
        using FileStream? held = TryLock(first);
        using FileStream? again = TryLock(first);
        using FileStream? other = TryLock(second);
        return held is not null && again is null && other is not null;
    }

    private static FileStream? TryLock(string path)
    {
        try
        {
            return new(path, FileMode.Open, FileAccess.Read, FileShare.None);
        }
        catch (Exception refusal) when (refusal is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
