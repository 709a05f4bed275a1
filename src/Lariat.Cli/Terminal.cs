using System.Text;

namespace Lariat.Cli;

/// <summary>The three standard streams. Results go to the output; warnings, errors and progress never do.</summary>
internal sealed class Terminal(Stream input, Stream output, TextWriter error)
{
    /// <summary>Held while a file is written, so that an interrupt waits for that to end.</summary>
    public static Lock FileGate { get; } = new();

    public Stream Input => input;

    public Stream Output => output;

    public TextWriter Error => error;

    public bool IsInteractive { get; init; }

    /// <summary>Whether headings may be set in bold.</summary>
    public bool Emphasises => IsInteractive && Environment.GetEnvironmentVariable("NO_COLOR") is null && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static void WriteFile(string path, Action<Stream> write)
    {
        lock (FileGate) AtomicFile.Write(path, write);
    }

    public StreamWriter OpenText() => OpenText(output);

    public static StreamWriter OpenText(Stream stream) => new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };

    public void Warn(string message) => error.WriteLine($"Warning: {PlainText.Harmless(message)}");
}
