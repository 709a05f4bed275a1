using System.Diagnostics;

namespace Lariat.Cli.Tests;

public class QuotingTests
{
    private static readonly string[] Words =
        ["lm", "y ~ `a b` + I(x > 2)", "", @"C:\my data\", @"say \""it's"" & $HOME", "0.1,0.5", @"dir\file.csv", "größe", "*", @"\\", "\"\""];

    [Fact]
    public void AShellReadsTheWordsBack()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "There is no POSIX shell there.");
        Assert.Equal(Words, Printed(new("sh", ["-c", $"printf '%s\\n' {string.Join(' ', Words.Select(Quoting.ForPosix))}"])));
    }

    /// <summary>On Unix, .NET splits a process's arguments by the rules of Windows.</summary>
    [Fact]
    public void TheRulesOfWindowsReadTheWordsBack()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "There is no printf there.");
        Assert.Equal(Words, Printed(new("printf", $"%s\\n {string.Join(' ', Words.Select(Quoting.ForWindows))}")));
    }

    [Theory]
    [InlineData(@"C:\data\d.csv", @"C:\data\d.csv")]
    [InlineData("y ~ x", "\"y ~ x\"")]
    [InlineData("g == \"a&b\"", "\"g == \"\"a&b\"\"\"")]
    public void TheCommandPromptSeesNoSignOutsideQuotes(string word, string expected) => Assert.Equal(expected, Quoting.ForWindows(word));

    private static string[] Printed(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        using Process process = Process.Start(start)!;
        return process.StandardOutput.ReadToEnd().Split('\n')[..^1];
    }
}
