namespace Lariat.Cli;

/// <summary>One run of a command: what was typed, and where to answer.</summary>
internal sealed record CommandCall(ParseResult Parsed, Terminal Terminal, CancellationToken Cancellation)
{
    public T? Get<T>(Option<T> option) => Has(option) ? Parsed.GetValue(option) : default;

    /// <summary>Whether the user typed the option.</summary>
    public bool Has(Option option) => Parsed.GetResult(option) is { Implicit: false };
}
