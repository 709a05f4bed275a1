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

    /// <summary>A user's text with anything that a terminal would act on made visible.</summary>
    public static string Harmless(string text, bool keepLines = false) =>
        string.Concat(text.Select(character => IsActive(character) && !(keepLines && character == '\n') ? $"\\u{(int)character:x4}" : $"{character}"));

    public static void WriteFile(string path, Action<Stream> write)
    {
        lock (FileGate) AtomicFile.Write(path, write);
    }

    public StreamWriter OpenText() => OpenText(output);

    public static StreamWriter OpenText(Stream stream) => new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };

    public void Warn(string message) => error.WriteLine($"Warning: {Harmless(message)}");

    private static bool IsActive(char character) => char.IsControl(character) || character is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
