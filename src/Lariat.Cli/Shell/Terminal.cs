using System.Text;

namespace Lariat.Cli;

/// <summary>The three standard streams. Results go to the output; warnings, errors and progress never do.</summary>
internal sealed class Terminal(Stream input, Stream output, TextWriter error)
{
    public Stream Input => input;

    public Stream Output => output;

    public TextWriter Error => error;

    public bool IsInteractive { get; init; }

    /// <summary>Whether headings may be set in bold.</summary>
    public bool Emphasises => IsInteractive && Variable("NO_COLOR") is null && ReadsEscapes;

    // The old console of Windows prints them; the terminals that replace it name themselves.
    private static bool ReadsEscapes => Variable("TERM") is { } kind ? kind != "dumb"
        : !OperatingSystem.IsWindows() || (Variable("WT_SESSION") ?? Variable("TERM_PROGRAM")) is not null;

    public StreamWriter OpenText() => OpenText(output);

    public static StreamWriter OpenText(Stream stream) => new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };

    public void Warn(string message) => error.WriteLine($"Warning: {PlainText.Harmless(message)}");

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name);
}
