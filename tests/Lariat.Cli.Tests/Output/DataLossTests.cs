using System.Diagnostics;

namespace Lariat.Cli.Tests;

/// <summary>No spelling of a command replaces a file that it should not.</summary>
public class DataLossTests
{
    private const string Rows = "y,x\n1,1\n3,2\n2,3\n5,4\n";

    [Theory]
    [InlineData("--out", false)]
    [InlineData("--report", false)]
    [InlineData("--out", true)]
    public void AnOutputMayNotBeTheDataUnderAnotherName(string option, bool isHardLink)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege there.");
        using var scratch = new Scratch();
        string data = scratch.Write("d.csv", Rows);
        Link(data, scratch["other"], isHardLink);
        Tool.Refuses("other", "lm", data, "y ~ x", option, scratch["other"]);
        Assert.Equal(Rows, File.ReadAllText(data));
    }

    [Fact]
    public void AShardIsMergedOnceWhateverItIsCalledButACopyIsAnotherFile()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege there.");
        using var scratch = new Scratch();
        Tool.Text("moments", Reference.Diabetes, "progression ~ bmi", "--out", scratch["a.moments"]);
        Link(scratch["a.moments"], scratch["b.moments"], isHardLink: true);
        Tool.Refuses("b.moments", "merge", scratch["a.moments"], scratch["b.moments"], "--out", scratch["all.moments"]);

        File.Copy(scratch["a.moments"], scratch["c.moments"]);
        File.SetLastWriteTimeUtc(scratch["c.moments"], File.GetLastWriteTimeUtc(scratch["a.moments"]));
        Assert.Equal(884, Tool.Json("merge", scratch["a.moments"], scratch["c.moments"], "--out", scratch["all.moments"]).Number("rows"));
    }

    [Fact]
    public void AReadOnlyFileIsKept()
    {
        using var scratch = new Scratch();
        var kept = new FileInfo(scratch.Write("model.json", "kept")) { IsReadOnly = true };
        Tool.Refuses("read-only", "lm", scratch.Write("d.csv", Rows), "y ~ x", "--out", kept.FullName);
        Assert.Equal("kept", File.ReadAllText(kept.FullName));
        kept.IsReadOnly = false;
    }

    [Fact]
    public void AnOptionIsNotAFileName()
    {
        Tool.Refuses("--out", "lm", Reference.Diabetes, "progression ~ bmi", "--out", "--json");
        Assert.False(File.Exists("--json"));
    }

    [Fact]
    public void ALabelThatASpreadsheetWouldRunStaysText()
    {
        using var scratch = new Scratch();
        string data = scratch.Write("d.csv", "y,x\n=A1,1\n=A1,2\n-1,3\n=A1,4\n-1,5\n-1,6\n");
        Tool.Text("glm", data, "factor(y) ~ x", "--family", "binomial", "--out", scratch["m.json"]);
        Assert.Equal("fit\n'=A1\n'=A1\n'=A1\n-1\n-1\n-1\n", Tool.Text("predict", scratch["m.json"], data, "--type", "class"));
    }

    private static void Link(string target, string name, bool isHardLink)
    {
        using var link = Process.Start("ln", [isHardLink ? "-P" : "-s", target, name]);
        link.WaitForExit();
    }
}
