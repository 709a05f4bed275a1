using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Lariat.Cli;

/// <summary>A command with an example in its help.</summary>
internal abstract class LariatCommand : Command
{
    private int _ownOptions;

    protected LariatCommand(string name, string description, string example) : base(name, description)
    {
        Example = $"lariat {name} {example}";
        Options.Add(new HelpOption { Action = new HelpWithExample(Example) });
    }

    public string Example { get; }

    /// <summary>Returns the exit status.</summary>
    public abstract int Execute(CommandCall call);

    /// <summary>Adds an option of this command, which help lists before the shared ones.</summary>
    protected T With<T>(T option) where T : Option
    {
        Options.Insert(_ownOptions++, option);
        return option;
    }

    /// <summary>Adds several options of this command, in order.</summary>
    protected void Offer(params IEnumerable<Option> options)
    {
        foreach (Option option in options) With(option);
    }

    private sealed class HelpWithExample(string example) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int status = new HelpAction().Invoke(parseResult);
            parseResult.InvocationConfiguration.Output.WriteLine($"Example:\n  {example}");
            return status;
        }
    }
}
