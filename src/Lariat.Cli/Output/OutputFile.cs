namespace Lariat.Cli;

/// <summary>Writes the files that a command is asked for, so that an interrupt leaves none half made.</summary>
internal static class OutputFile
{
    private static readonly Lock Gate = new();

    public static void Write(string path, Action<Stream> write)
    {
        lock (Gate) AtomicFile.Write(path, write);
    }

    /// <summary>Waits for the file that is being written, and lets no other begin.</summary>
    public static void StopWriting() => Gate.Enter();
}
