using System.CommandLine.Parsing;
using System.Text.RegularExpressions;

namespace Lariat.Cli.Tests;

public class EveryCommandTests
{
    public static TheoryData<string> Commands => [.. CommandList.CreateRoot().Subcommands.Select(command => command.Name)];

    public static TheoryData<string> ModelCommands => [.. CommandList.CreateRoot().Subcommands.OfType<ModelCommand>().Select(command => command.Name)];

    public static TheoryData<string> Pages =>
        ["README.md", .. Directory.GetFiles(Path.Combine(Reference.Root, "docs"), "*.md").Select(path => "docs/" + Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Commands))]
    public void HelpEndsWithAnExample(string command) => Assert.Matches($@"\nExample:\s+lariat {command} \S.*\s*$", Tool.Text(command, "--help"));

    [Theory]
    [MemberData(nameof(Commands))]
    public void OnlyTheCommandThatIsNamedIsMade(string name) => Assert.Equal(name, Assert.Single(CommandList.CreateRoot(name).Subcommands).Name);

    [Theory]
    [MemberData(nameof(ModelCommands))]
    public void TheExampleRunsAndMakesAReportWithAPlot(string name)
    {
        using var scratch = new Scratch();
        string example = CommandList.CreateRoot().Subcommands.OfType<ModelCommand>().Single(command => command.Name == name).Example;
        Assert.NotEmpty(Tool.Text([.. Arguments(example, scratch), "--report", scratch["page.html"]]));
        Assert.Contains("<svg ", File.ReadAllText(scratch["page.html"]));
    }

    /// <summary>The commands of a page run in order, in one folder, so that a later one may read what an earlier one wrote.</summary>
    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryCommandThatTheManualShowsRunsAndEveryLinkLeadsSomewhere(string page)
    {
        using var scratch = new Scratch();
        string path = Path.Combine(Reference.Root, page), text = File.ReadAllText(path).ReplaceLineEndings("\n").Replace("\\\n", " ");
        Assert.StartsWith("# ", text);
        foreach (Match line in Regex.Matches(text, @"^(?:    )?(lariat [a-z]+ .*?)(?: +# .*)?$", RegexOptions.Multiline))
            Assert.NotEmpty(Tool.Text(Arguments(line.Groups[1].Value, scratch)));
        foreach (Match link in Regex.Matches(text, @"\]\((?!http|#)([^)#]+)"))
            Assert.True(Path.Exists(Path.Combine(path, "..", link.Groups[1].Value)), link.Value);
    }

    [Fact]
    public void AnInterruptedFitWritesNothing()
    {
        using var scratch = new Scratch();
        var output = new MemoryStream();
        int status = Application.Run(["cv", Reference.Diabetes, "progression ~ .", "--out", scratch["m.json"]],
            new(Stream.Null, output, TextWriter.Null), new(canceled: true));
        Assert.Equal((130, 0), (status, output.Length));
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    private static string[] Arguments(string line, Scratch scratch) => [.. CommandLineParser.SplitCommandLine(line).Skip(1).Select(word =>
        word.StartsWith("samples/", StringComparison.Ordinal) ? Path.Combine(Reference.Root, word)
            : Regex.IsMatch(word, @"^[\w-]+\.(json|html|moments)$") ? scratch[word] : word)];
}
