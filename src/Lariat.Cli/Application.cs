using System.Text.RegularExpressions;

namespace Lariat.Cli;

/// <summary>Parses a command line, runs the command, and turns what happens into an exit status.</summary>
internal static partial class Application
{
    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            if (arguments.Length == 0) arguments = ["--help"];
            ParseResult parsed = CommandList.CreateRoot(arguments[0]).Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Action is not (null or System.CommandLine.Invocation.ParseErrorAction))
            {
                using StreamWriter text = terminal.OpenText();
                return parsed.Invoke(new InvocationConfiguration { Output = text, Error = terminal.Error });
            }

            CheckUsage(parsed);
            return ((LariatCommand)parsed.CommandResult.Command).Execute(new(parsed, terminal, cancellation));
        }
        catch (OperationCanceledException)
        {
            return ExitStatus.Interrupted;
        }
        catch (Exception failure) when (failure is InputException or ArgumentException or IOException or UnauthorizedAccessException or OutOfMemoryException)
        {
            string message = failure is OutOfMemoryException ? "There is not enough memory for data of this size."
                : OptionNames.In(ParameterNote().Replace(failure.Message, ""));
            terminal.Error.WriteLine($"Error: {PlainText.Harmless(message, keepLines: message.EndsWith('^'))}");
            return ExitStatus.BadInput;
        }
    }

    private static void CheckUsage(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string help = $"See 'lariat {(command is RootCommand ? "" : command.Name + " ")}--help'.";
        if (command is RootCommand)
            throw new InputException($"There is no command '{(parsed.UnmatchedTokens.Count > 0 ? parsed.UnmatchedTokens[0] : "")}'. {help}");

        // The parser would take a mistyped option for the formula.
        string? unknown = parsed.UnmatchedTokens.Concat(command.Arguments.SelectMany(argument =>
            parsed.GetResult(argument)?.Tokens ?? []).Select(token => token.Value))
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal));
        if (unknown is not null) throw new InputException($"There is no option {unknown}. {help}");

        // It would also take the next option for a value that was left out.
        foreach (Option option in command.Options)
        {
            if (parsed.GetResult(option)?.Tokens is [.., var token] && command.Options.Any(other => other.Name == token.Value))
                throw new InputException($"{option.Name} needs a value, but is followed by the option {token.Value}. {help}");
        }

        if (parsed.UnmatchedTokens.Count > 0)
            throw new InputException($"'{parsed.UnmatchedTokens[0]}' is one argument too many; a formula goes in quotes. {help}");
        if (parsed.Errors.Count > 0) throw new InputException($"{parsed.Errors[0].Message} {help}");
    }

    [GeneratedRegex(@" \(Parameter '\w*'\)(\s*Actual value was .*)?")]
    private static partial Regex ParameterNote();
}
