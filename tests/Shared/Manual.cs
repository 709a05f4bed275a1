using System.Text.RegularExpressions;

namespace Lariat.Testing;

/// <summary>The manual's pages, for the tests that hold them to the product.</summary>
internal static class Manual
{
    private const string FencedBlock = @"^[ >]*(?<fence>`{3,}|~{3,})(?<language>[^\n]*)\n(?<text>.*?)^[ >]*\k<fence>";

    private static readonly string[] Folders = ["docs", "samples", "spark", "native-free"];

    /// <summary>Paths from the repository's root. The pages are found, not listed, so that a new one is tested too.</summary>
    public static IEnumerable<string> Pages => Directory.GetFiles(Reference.Root, "*.md")
        .Concat(Folders.SelectMany(folder => Directory.GetFiles(Path.Combine(Reference.Root, folder), "*.md", SearchOption.AllDirectories)))
        .Select(path => Path.GetRelativePath(Reference.Root, path).Replace('\\', '/'))
        .Where(page => !Regex.IsMatch(page, @"/(bin|obj|build|\.[^/]*)/"));

    public static string Read(string page) => File.ReadAllText(Path.Combine(Reference.Root, page)).ReplaceLineEndings("\n");

    /// <summary>A page's fenced blocks, in order.</summary>
    public static IEnumerable<(string Language, string Text)> Blocks(string page) =>
        Regex.Matches(Read(page), FencedBlock, RegexOptions.Multiline | RegexOptions.Singleline)
            .Select(block => (block.Groups["language"].Value, block.Groups["text"].Value));

    /// <summary>What a link may have after its #.</summary>
    public static IEnumerable<string> Anchors(string page) => Regex.Matches(Read(page), "^#+ (.*)$", RegexOptions.Multiline)
        .Select(heading => Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));

    /// <summary>Asserts that a page's blocks of plain text, one after another, are all that was printed.</summary>
    public static void AssertShows(string page, string printed)
    {
        string shown = string.Concat(Blocks(page).Where(block => block.Language == "text").Select(block => block.Text));
        Assert.Equal(Comparable(shown), Comparable(printed));
    }

    // What is left of a KKT violation depends on the processor's rounding.
    private static string Comparable(string output) =>
        Regex.Replace(output.ReplaceLineEndings("\n"), @"(?<=KKT violation on the path is )\d(\.\d)?e-\d+", "small");
}
