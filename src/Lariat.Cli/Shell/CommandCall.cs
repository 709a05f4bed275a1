namespace Lariat.Cli;

/// <summary>One run of a command: what was typed, and where to answer.</summary>
internal sealed record CommandCall(ParseResult Parsed, Terminal Terminal, CancellationToken Cancellation)
{
    public T? Get<T>(Option<T> option) => Has(option) ? Parsed.GetValue(option) : default;

    /// <summary>Whether the user typed the option.</summary>
    public bool Has(Option option) => Parsed.GetResult(option) is { Implicit: false };

    /// <summary>Refuses options that exclude each other, for a reason such as "both set the smoothness".</summary>
    public void AllowOne(string reason, params Option[] options)
    {
        if (Array.FindAll(options, Has) is [var first, var second, ..]) throw new InputException($"{first.Name} and {second.Name} {reason}; give one.");
    }
}
