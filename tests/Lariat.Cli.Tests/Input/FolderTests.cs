namespace Lariat.Cli.Tests;

public sealed class FolderTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void AKeyThatThePartsHoldKeepsTheirType()
    {
        foreach (string key in (string[])["1", "2"])
        {
            Directory.CreateDirectory(_scratch[$"s={key}"]);
            _scratch.Write($"s={key}/part.csv", $"y,s\n{key},shop {key}\n7,shop {key}\n");
        }

        Assert.Contains("sshop 2", Tool.Text("lm", _scratch.Folder, "y ~ s"));
    }

    [Fact]
    public void TwoSpellingsOfANumberClashAcrossParts()
    {
        _scratch.Write("p1.csv", "y,g\n1,1.1\n2,a\n3,b\n");
        _scratch.Write("p2.csv", "y,g\n1,1.10\n2,a\n4,b\n");
        Tool.Refuses("'1.1' and '1.10' are the same number", "lm", _scratch.Folder, "y ~ g");
    }

    [Theory]
    [InlineData("13/01/2024", "dmy", 19)]
    [InlineData("01/13/2024", "mdy", -11)]
    public void APartWhoseDatesAreInDoubtIsNamedWithAdviceThatWorks(string first, string order, int days)
    {
        _scratch.Write("p1.csv", $"y,d\n0,{first}\n0,{first}\n");
        _scratch.Write("p2.csv", "y,d\n1,01/02/2024\n");
        Tool.Refuses("p2.csv", "lm", _scratch.Folder, "y ~ d");
        Near.Equal(1.0 / days,
            Tool.Json("lm", _scratch.Folder, "y ~ d", "--dates", order).GetProperty("coefficients")[1].GetProperty("estimate").GetDouble(), 1e-9);
    }

    [Theory]
    [InlineData("p1.csv", "p2.csv")]
    [InlineData("p2.csv", "p1.csv")]
    public void TheColumnThatAPartLacksIsTheOneNamed(string has, string lacks)
    {
        _scratch.Write(has, "y,a,b,x\n1,2,3,4\n3,1,1,1\n");
        _scratch.Write(lacks, "y,a,b\n1,2,3\n2,3,5\n");
        Tool.Refuses($"{has} has a column 'x'", "lm", _scratch.Folder, "y ~ x");
    }

    [Fact]
    public void ATransactionLogIsRefused()
    {
        _scratch.Write("part-1.csv", "y,x\n1,2\n");
        Directory.CreateDirectory(_scratch["_delta_log"]);
        Tool.Refuses("transaction log", "lm", _scratch.Folder, "y ~ x");
    }
}
