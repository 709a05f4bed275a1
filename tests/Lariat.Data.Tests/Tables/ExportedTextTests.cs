using System.Text;

namespace Lariat.Data.Tests;

/// <summary>Delimited text as pandas, polars, DuckDB, R and spreadsheets write it.</summary>
public class ExportedTextTests
{
    [Theory]
    [InlineData("y,picks\n2.898,\"1,2\"\n3.125,\"2,3\"\n", "y", "2.898,3.125")]
    [InlineData("y,picks\n2.898,\"0,1\"\n3.125,\"3,21\"\n", "y", "2.898,3.125")]
    [InlineData("y,picks\n2.898,\"01,02\"\n3.125,\"02,14\"\n", "y", "2.898,3.125")]
    [InlineData("y;r\n2,898;1,5\n3,125;2,5\n", "y", "2.898,3.125")]
    [InlineData("y;r\n2.898;72.5\n3.125;80.25\n", "y", "2.898,3.125")]
    [InlineData("y;r\n2.898;72,5\n3.125;80,25\n", "y", "2898,3125")]
    [InlineData("\"unit\nprice\",x\n1,2\n3,4\n", "unit price", "1,3")]
    [InlineData("\"y\",\"x\"\n\"1\",5,6\n\"2\",7,8\n", "y", "5,7")]
    [InlineData("y,t\n1,1970-01-02 12:00:00+00\n2,1970-01-02 14:00:00+02\n", "t", "1.5,1.5")]
    [InlineData("y,t\n1,1970-01-02 12:00:00 UTC\n2,1970-01-03T06:00:00.000000000\n", "t", "1.5,2.25")]
    public void AColumnHasItsValues(string text, string column, string values) => Assert.Contains($"{column}={values} ", Csv.Read(text).Dump() + " ");

    [Fact]
    public void ANumberThatStandsForMissingDoesSoInAnySpelling() =>
        Assert.Equal("x=NA,NA,NA,999", Csv.Read("x\n-999\n-999.0\n-9.99e2\n999\n", new() { MissingValues = ["-999"] }).Dump());

    [Fact]
    public void ANumberNearTheOneThatStandsForMissingIsKept() =>
        Assert.Equal("x=100000000,NA", Csv.Read("x\n100000000\n99999999\n", new() { MissingValues = ["99999999"] }).Dump());

    [Fact]
    public void CodesNeverMakeThousandsOfAnotherColumn() => Csv.Refused("DecimalMark", () => Csv.Bind("y;picks\n2.898;0,1\n3.125;1,2\n", "y ~ 1"));

    [Fact]
    public void AWordAmongQuotedNumbersGetsAWarning() =>
        Assert.Contains("'n/d' is among quoted numbers", Assert.Single(Csv.Bind("y,g\n1,\"0\"\n2,\"1\"\n3,\"n/d\"\n4,\"0\"\n", "y ~ g").Warnings));

    [Fact]
    public void QuotedNumeralsAmongBareNumbersAreLevels() =>
        Assert.Equal(["g1", "g2+"], Csv.Bind("y,g\n1,\"0\"\n2,\"1\"\n3,\"2+\"\n4,\"0\"\n", "y ~ g").Design.ColumnNames);

    [Fact]
    public void AnUnwantedColumnCannotRefuseTheFile()
    {
        string text = $"y,note\n1,{new string('a', 40_000)}\n2,b\n";
        Csv.Refused("32,767", () => Csv.Bind(text, "y ~ note"));
        Assert.Equal("y=1,2", Csv.Read(text, new() { Columns = ["y"] }).Dump());
    }

    [Theory]
    [InlineData("e\u0301", "\u00E9")]
    [InlineData("\u212B", "\u00C5")]
    [InlineData("e\u0302\u0323", "\u1EC7")]
    [InlineData("\u1E0B\u0323", "\u1E0D\u0307")]
    [InlineData("\u1112\u1161\u11AB", "\uD55C")]
    [InlineData("\u304B\u3099", "\u304C")]
    public void BothSpellingsOfAnAccentAreOneLevel(string spelt, string composed)
    {
        ModelData data = Csv.Bind($"y,g\n1,{spelt}\n2,{composed}\n3,A\n4,A\n", "y ~ g");
        Assert.Equal(["g" + composed], data.Design.ColumnNames);
    }

    [Seeded(6)]
    public void ThreadsReadWhatOneThreadReads(int seed)
    {
        var random = new Random(seed);
        var text = new StringBuilder("x,g,late,note\n");
        string end = random.GetItems(["\n", "\r\n", "\r"], 1)[0];
        for (int row = 0; row < 40_000; row++)
        {
            text.Append(FormattableString.Invariant($"{random.NextDouble()},g{random.Next(1 + (row / 500))},{(row == 30_000 ? "word" : row % 9)},"));
            text.Append(random.Next(4) == 0 ? $"\"two{end}lines, \"\"quoted\"\"\"" : "").Append(end);
        }

        Assert.Equal(Csv.Read(text.ToString()).Dump(), Csv.Read(text.ToString(), new() { Threads = 3 }).Dump());
        string broken = text.Append("1,2,3,4,5,6").Append(end).ToString();
        Assert.Equal(Assert.Throws<InputException>(() => Csv.Read(broken)).Message, Assert.Throws<InputException>(() => Csv.Read(broken, new() { Threads = 3 })).Message);
    }
}
