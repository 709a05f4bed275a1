using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace Lariat.Data.Tests;

public class DelimitedTextTests
{
    private const string Clean = "dose,größe,kind\n1.5,1200,a b\n-0.25,NA,c\n3,7,c\n";
    private const string Expected = "dose=1.5,-0.25,3 größe=1200,NA,7 kind=a b,c,c";

    [Theory]
    [InlineData(Clean)]
    [InlineData("dose;größe;kind\r\n1,5;1.200;a b\r\n-0,25;;c\r\n3;7;c")]
    [InlineData("dose\tgröße\tkind\r1.5\t1,200\ta b\r-0.25\tn/a\tc\r3\t7\tc\r")]
    [InlineData("dose   größe kind\n 1.5    1200 \"a b\"\n-0.25   NaN  c\n3 7 c\n")]
    [InlineData("dose|größe|kind\n1.5|1'200|a b\n−0.25|null|c\n+3|7e0|c\n")]
    [InlineData("\"dose\",\"größe\",\"kind\"\n\"1,5\",\"1 200\",\"a b\"\n\"-0,25\",\"#N/A\",\"c\"\n\"3\",\"7\",\"c\"\n")]
    [InlineData(" dose , größe , kind \n 1.5 , 1200 , \"a b\" \n -.25 ,  , c \n3., 7,c\n")]
    [InlineData("The 5\" trial, second run\n\n# made by hand, 2020, in Bern\ndose,größe,kind\n\n1.5,1200,a b\n# a note\n-0.25,NA,c\n,,\n3,7,c\n\n\n")]
    [InlineData("Results;;;\n;;;\ndose;größe;kind;\n1.5;1200;a b;\n-0.25;NA;c;\n3;7;c;\n;;;\n")]
    [InlineData("sep=;\ndose;größe;kind\n1.5;1200;a b\n-0.25;NA;c\n3;7;c\n")]
    [InlineData("# dose größe kind\n1.5 1200 \"a b\"\n-0.25 NA c\n3 7 c\n")]
    [InlineData("\"\",dose,größe,kind\n\"1\",1.5,1200,a b\n\"2\",-0.25,NA,c\n\"3\",3,7,c\n")]
    [InlineData("Unnamed: 0,dose,größe,kind\n0,1.5,1200,a b\n1,-0.25,NA,c\n2,3,7,c\n")]
    [InlineData("\"dose\" \"größe\" \"kind\"\n\"1\" 1.5 1200 \"a b\"\n\"2\" -0.25 NA \"c\"\n\"3\" 3 7 \"c\"\n")]
    public void EveryDialectGivesTheSameTable(string text) => Assert.Equal(Expected, Csv.Read(text).Dump());

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void EveryEncodingGivesTheSameTable(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        Assert.Equal(Expected, Csv.Read([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]).Dump());
    }

    [Fact]
    public void Windows1252IsFoundHoweverLateItShows() =>
        Assert.Equal("€", Csv.Read([.. Encoding.ASCII.GetBytes("n,sign\n" + string.Concat(Enumerable.Repeat("1,a\n", 50_000)) + "2,"),
            0x80, (byte)'\n'])["sign"].Text(50_000));

    [Fact]
    public void GzipIsReadAndACutShortFileIsRefused()
    {
        var zipped = new MemoryStream();
        using (var gzip = new GZipStream(zipped, CompressionMode.Compress)) gzip.Write(Encoding.UTF8.GetBytes(Clean));
        Assert.Equal(Expected, Csv.Read(zipped.ToArray(), name: "d.csv.gz").Dump());
        Assert.Equal(7, Csv.Read([.. zipped.ToArray(), .. zipped.ToArray()], name: "d.csv.gz").Rows);
        Csv.Refused("cut short", () => Csv.Read(zipped.ToArray()[..^8], name: "d.csv.gz"));
    }

    [Seeded(100)]
    public void NumbersReadToTheBitsThatTheFrameworkGives(int seed)
    {
        var random = new Random(seed);
        string[] cells = [.. Enumerable.Range(0, 50).Select(_ =>
            (random.Normal() * Math.Pow(10, random.Next(-8, 12))).ToString($"{"FFE"[random.Next(3)]}{random.Next(18)}", CultureInfo.InvariantCulture))];
        Assert.Equal(cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)), Csv.Read("x\n" + string.Join('\n', cells))["x"].Numbers.ToArray());
    }

    [Fact]
    public void TheMachinesLocaleChangesNothing()
    {
        CultureInfo.CurrentCulture = new("") { NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "~" } };
        Assert.Equal(Expected, Csv.Read(Clean).Dump());
    }

    [Fact]
    public void OptionsOverrideEveryGuess()
    {
        var options = new TableOptions { Separator = ':', DecimalMark = ',', SkipLines = 1, Header = false, MissingValues = ["-99"], DayFirst = true };
        Assert.Equal("V1=1.234,NA V2=NA,x V3=31,32", Csv.Read("a:b:c\n1,234::01/02/1970\n-99:x:02/02/1970\n", options).Dump());
    }

    [Theory]
    [InlineData("1970-01-02", "1970-01-03T12:00:00Z", "1,2.5")]
    [InlineData("13/01/1970", "01/02/1970", "12,31")]
    [InlineData("01/13/1970", "01/02/1970", "12,1")]
    [InlineData("true", "False", "TRUE,FALSE")]
    public void DatesAndLogicalsAreReadWhereTheyAreUnambiguous(string first, string second, string expected) =>
        Assert.Equal($"y=1,2 x={expected}", Csv.Read($"y,x\n1,{first}\n2,{second}\n").Dump());

    [Theory]
    [InlineData("y,x\n1,2\n\n2,oops\n3,4\n", "column 'x' on line 4 of d.csv, 'oops' is not a number")]
    [InlineData("y,x\n1,01/02/2024\n2,03/04/2024\n", "day or its month first")]
    [InlineData("y;x\n1;1,234\n2;5,678\n", "TableOptions.DecimalMark")]
    [InlineData("y;x\n1;1.234\n2;12\n", "TableOptions.DecimalMark")]
    [InlineData("y,x\n1,12%\n2,15%\n", "'12%' is a number with a sign or a unit")]
    [InlineData("y,x\n1,2\n2,3,4\n5,6\n", "line 3 of d.csv has '4' in cell 3")]
    [InlineData("y,x\n1,5,2\n2,7,3\n3,1,9\n", "in cell 3")]
    [InlineData("y,x,z\n1,2,3\n4,5,6\n7,8", "line 4 of d.csv has 2 cells")]
    [InlineData("y,x\n1,5\" disk\n2,3\" disk\n", "line 2 of d.csv has a quote")]
    [InlineData("y,x\n1,1.1\n2,1.10\n3,beta\n4,rc\n5,rc\n", "'1.1' and '1.10' are the same number")]
    [InlineData("Results, March\ny,x\n1,2\n3,4\n", "TableOptions.SkipLines = 1")]
    [InlineData("1,2\n3,4\n", "TableOptions.Header = false")]
    [InlineData("y,x,x\n1,2,3\n", "2 columns of d.csv are named 'x'")]
    [InlineData("y,x\n1,Inf\n2,3\n", "on line 2 of d.csv, but must be finite")]
    [InlineData("y,x\n1,\n2,\n", "column 'x' is empty")]
    [InlineData("y,x\n", "has no rows")]
    [InlineData("", "is empty")]
    public void WhatCouldBeMisreadIsRefused(string text, string naming) => Csv.Refused(naming, () => Csv.Bind(text, "y ~ ."));

    [Theory]
    [InlineData("y\n1,5\n2,25\n", "y=1.5,2.25")]
    [InlineData("city\nNew York\nSan Jose\n", "city=New York,San Jose")]
    [InlineData("g\n\np\nq\n", "g=p,q")]
    public void ASingleColumnIsNotSplit(string text, string expected) => Assert.Equal(expected, Csv.Read(text).Dump());

    [Theory]
    [InlineData("a,b\n1,2\n,\n\n3,4\n", "a=1,NA,3 b=2,NA,4")]
    [InlineData("a\n1\n\n\"\"\n3\n", "a=1,NA,NA,3")]
    public void EmptyRowsCanBeKeptSoThatPredictionsLineUp(string text, string expected) =>
        Assert.Equal(expected, Csv.Read(text, new() { KeepEmptyRows = true }).Dump());

    [Fact]
    public void LongNumbersAsLabelsAreKeptApartOrRefused()
    {
        Assert.Equal(1, Csv.Bind("y,id\n1,4000000000000001\n2,4000000000000002\n", "y ~ factor(id)").X[1, 0]);
        Csv.Refused("more digits than a number keeps", () => Csv.Bind("y,id\n1,9007199254740993\n2,9007199254740992\n3,1\n", "y ~ factor(id)"));
    }

    [Fact]
    public void IdentifiersAreNotExpandedByTheDot()
    {
        string text = "y,id\n" + string.Concat(Enumerable.Range(0, 20).Select(i => $"{i},p{i}\n"));
        Csv.Refused("like names or identifiers", () => Csv.Bind(text, "y ~ ."));
        Assert.Equal(19, Csv.Bind(text, "y ~ . + id").Design.Columns);
    }

    [Fact]
    public void NamesMayDifferInCaseAndLevelsThatDoArePointedOut()
    {
        ModelData data = Csv.Bind("Y,Kind\n1,red\n2,Red\n3,blue\n", "y ~ kind");
        Assert.Equal(["Kindblue", "Kindred"], data.Design.ColumnNames);
        Assert.Contains("'Red' and 'red' differ only in letter case", Assert.Single(data.Warnings));
    }

    [Fact]
    public void AnOverlongCellIsRefused() => Csv.Refused("the limit is 32,767", () => Csv.Read($"y,x\n1,{new string('a', 40_000)}\n"));

    [Fact]
    public void TheRowsOfASheetAreReadLikeText() => Assert.Equal(
        "dose=1.5,2 day=1,NA ok=TRUE,FALSE",
        Table.FromRows([[null, null, "Trial"], [], [null, null, "dose", "day", "ok"],
            [null, null, 1.5, new DateTime(1970, 1, 2), true], [null, null, " 2 ", null, false]], "sheet").Dump());

    [Seeded(400)]
    public void DamageGivesAClearErrorAndNeverACrash(int seed) =>
        Csv.SurvivesDamage(seed, "Title\n\"y\";x;f\r\n1,5;\"2\";a\r\n2;3;\"b;\"\"c\"\r\n4;NA;a\r\n"u8.ToArray(), bytes =>
            Formula.Parse("y ~ .").Bind(Csv.Read(bytes)));
}
