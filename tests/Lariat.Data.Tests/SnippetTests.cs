using System.Text.RegularExpressions;

namespace Lariat.Data.Tests;

/// <summary>The manual's C# is copied from samples/examples, which this project compiles and <see cref="ExampleTests"/> runs.</summary>
public class SnippetTests
{
    private static readonly string[] Languages = ["csharp", "python", "sh", "text", "xml"];

    public static TheoryData<string> Pages => [.. Manual.Pages];

    [Theory]
    [MemberData(nameof(Pages))]
    public void TheCodeOnAPageIsCodeThatIsCompiled(string page)
    {
        string[] sources = [.. Directory.GetFiles(Path.Combine(Reference.Root, "samples", "examples"), "*.cs")
            .Where(path => Path.GetFileName(path) != "Program.cs")
            .Select(path => WholeLines(File.ReadAllText(path)))];
        foreach ((_, string code) in Manual.Blocks(page).Where(block => block.Language == "csharp"))
        {
            bool isCompiled = sources.Any(source => source.Contains(WholeLines(code), StringComparison.Ordinal));
            Assert.True(isCompiled, $"No file of samples/examples has these lines of {page}:\n{code}");
        }
    }

    /// <summary>C# under another label, under none, or merely indented would escape the test above.</summary>
    [Theory]
    [MemberData(nameof(Pages))]
    public void AllTheCSharpOnAPageIsMarkedAsSuch(string page)
    {
        string rest = Manual.Read(page);
        foreach ((string language, string code) in Manual.Blocks(page))
        {
            Assert.Contains(language, Languages);
            if (language == "csharp") rest = rest.Replace($"```csharp\n{code}", "");
        }

        Assert.DoesNotMatch(@"(?m)(\)|^(    |\t).*);( *//.*)?$", rest);
    }

    [Fact]
    public void ThePagesAndTheirBlocksAreFound()
    {
        Assert.Superset(new HashSet<string> { "README.md", "docs/guide.md", "samples/README.md" }, Manual.Pages.ToHashSet());
        Assert.All(Manual.Pages, page => Assert.Equal(Regex.Count(Manual.Read(page), "```|~~~"), 2 * Manual.Blocks(page).Count()));
    }

    private static string WholeLines(string code) =>
        $"\n{string.Join('\n', code.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))}\n";
}
