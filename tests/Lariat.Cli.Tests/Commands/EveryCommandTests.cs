using System.CommandLine.Parsing;
using System.Text.RegularExpressions;

namespace Lariat.Cli.Tests;

public class EveryCommandTests
{
    public static TheoryData<string> Commands => [.. CommandList.CreateRoot().Subcommands.Select(command => command.Name)];

    public static TheoryData<string> ModelCommands => [.. CommandList.CreateRoot().Subcommands.OfType<ModelCommand>().Select(command => command.Name)];

    public static TheoryData<string> Pages => [.. Manual.Pages];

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
    public void EveryCommandThatTheManualShowsRuns(string page)
    {
        using var scratch = new Scratch();
        string text = Manual.Read(page).Replace("\\\n", " ");
        Assert.StartsWith("# ", text);
        foreach (Match line in Regex.Matches(text, @"^(?:    )?(lariat [a-z]+ .*?)(?: +# .*)?$", RegexOptions.Multiline))
            Assert.NotEmpty(Tool.Text(Arguments(line.Groups[1].Value, scratch)));
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryLinkLeadsToAFileAndItsHeading(string page)
    {
        foreach (Match link in Regex.Matches(Manual.Read(page), @"\]\((?!http)(?<file>[^)#]*)(?:#(?<heading>[^)]+))?\)"))
        {
            string target = link.Groups["file"].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, link.Groups["file"].Value);
            Assert.True(Path.Exists(Path.Combine(Reference.Root, target)), link.Value);
            if (link.Groups["heading"].Success) Assert.Contains(link.Groups["heading"].Value, Manual.Anchors(target));
        }
    }

    [Fact]
    public void TheReadmeShowsWhatItsFirstCommandPrints()
    {
        string words = Regex.Match(Manual.Read("README.md"), "^    dotnet run .* -- (.*)$", RegexOptions.Multiline).Groups[1].Value;
        using var scratch = new Scratch();
        string[] arguments = Arguments("lariat " + words, scratch);
        string printed = Tool.Text(arguments).Replace(arguments[1], words.Split(' ')[1]);
        Manual.AssertShows("README.md", printed);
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
            : Regex.IsMatch(word, @"^[\w-]+\.(json|html|moments|csv)$") ? scratch[word] : word)];
}
