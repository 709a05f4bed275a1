namespace Lariat.Cli.Tests;

public sealed class WildcardTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public WildcardTests()
    {
        Directory.CreateDirectory(_scratch["day1"]);
        Directory.CreateDirectory(_scratch["day2"]);
        Tool.Text("moments", Reference.Diabetes, "progression ~ bmi", "--out", _scratch["day1/a.moments"]);
        foreach (string copy in (string[])["day1/bb.moments", "day1/a.moments.old", "day2/a.moments"]) File.Copy(_scratch["day1/a.moments"], _scratch[copy]);
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("day1/*.moments", 2)]
    [InlineData("day1/?.moments", 1)]
    [InlineData("day?/a.moments", 2)]
    [InlineData("*/*.moments", 3)]
    public void MergeExpandsAPattern(string pattern, int files) =>
        Assert.Equal(442 * files, Tool.Json("merge", _scratch[pattern], "--out", _scratch["all.moments"]).Number("rows"));

    [Fact]
    public void NoRowsAreCountedTwice()
    {
        Tool.Refuses("given twice", "merge", _scratch["day1/*.moments"], _scratch["day1/a.moments"], "--out", _scratch["all.moments"]);
        Tool.Text("merge", _scratch["day1/*.moments"], "--out", _scratch["day1/all.moments"]);
        Tool.Refuses("also matches the output", "merge", _scratch["day1/*.moments"], "--out", _scratch["day1/all.moments"]);
    }

    [Theory]
    [InlineData("day1/*.csv")]
    [InlineData("day3/*.moments")]
    public void APatternThatMatchesNothingIsNamed(string pattern) =>
        Tool.Refuses($"No file matches {_scratch[pattern]}", "merge", _scratch[pattern], "--out", _scratch["all.moments"]);

    [Fact]
    public void AModelOfSeveralPartsIsPointedToTheirFolder() => Tool.Refuses("name their folder", "lm", _scratch["day1/*.csv"], "y ~ x");
}
