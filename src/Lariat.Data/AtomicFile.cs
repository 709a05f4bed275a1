namespace Lariat.Data;

/// <summary>Writes files whole or not at all.</summary>
public static class AtomicFile
{
    /// <summary>Writes beside the destination, flushes to disk and renames. If anything fails, an earlier file is left as it was.</summary>
    /// <exception cref="InputException">The path cannot be written, or is that of a read-only file.</exception>
    public static void Write(string path, Action<Stream> write)
    {
        ArgumentNullException.ThrowIfNull(write);
        Require.That(!string.IsNullOrWhiteSpace(path), $"The name of the file to write is empty.");
        string? temporary = null;
        try
        {
            var file = new FileInfo(path);
            string target = (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
            string folder = Path.GetDirectoryName(target) ?? target;
            Require.That(Directory.Exists(folder), $"Cannot write {path}: the folder {folder} does not exist.");
            Require.That(!Directory.Exists(target), $"Cannot write {path}: it is a folder.");
            Require.That(!target.StartsWith("/dev/", StringComparison.Ordinal)
                || target.StartsWith("/dev/shm/", StringComparison.Ordinal), $"Cannot write {path}: it is a device, not a file.");

            // A rename asks only the folder's permission, so it would replace a file that its owner has protected.
            Require.That(new FileInfo(target) is not { Exists: true, IsReadOnly: true }, $"Cannot write {path}: it is read-only.");
            temporary = Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp");
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target)) File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot write {path}: {failure.Message}", failure);
        }
        finally
        {
            if (File.Exists(temporary)) File.Delete(temporary);
        }
    }
}
