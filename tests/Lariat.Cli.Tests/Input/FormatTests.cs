using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;

namespace Lariat.Cli.Tests;

/// <summary>Each kind of file, holding the same rows, gives the fit that the plain CSV gives.</summary>
public sealed class FormatTests : IDisposable
{
    private static readonly Row[] Rows = [.. Enumerable.Range(0, 24).Select(i => new Row
    {
        Y = (i * i % 17) + 0.5,
        Count = i == 3 ? null : i % 5,
        Kind = i % 3 == 0 ? "a & b" : "ü",
        Flag = i % 4 == 0,
        Day = DateTime.UnixEpoch.AddDays(20_000 + (i * 7 % 11)),
    })];

    private static readonly string Csv = "Y,Count,Kind,Flag,Day\n" + string.Concat(Rows.Select(row =>
        FormattableString.Invariant($"{row.Y},{row.Count},{row.Kind},{row.Flag},{row.Day:yyyy-MM-dd}\n")));

    private readonly Scratch _scratch = new();

    private string Expected => Fit(_scratch.Write("plain.csv", Csv));

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void StandardInput() => Assert.Equal(Expected, Numbers(Tool.Pipe(Encoding.UTF8.GetBytes(Csv), "lm", "-", "Y ~ .", "--json").Output));

    [Theory]
    [InlineData("0,1\n1,2\n2,5\n3,5\n", "`0` ~ .", "--skip", "0")]
    [InlineData("1,2\n2,5\n3,5\n", "V1 ~ .", "--no-header")]
    public void EachAdviceForAFirstLineOfNumbersKeepsTheRows(string text, string formula, params string[] advice)
    {
        string path = _scratch.Write("d.csv", text);
        Tool.Refuses(string.Join(' ', advice), "lm", path, formula);
        Assert.Equal(3, Tool.Json(["lm", path, formula, .. advice]).GetProperty("rows").GetInt32());
    }

    [Fact]
    public void AWorkbookWithATitleAndNumbersStoredAsText()
    {
        object?[][] sheet = [["Trial results"], [], [" Y ", "Count", "Kind", "Flag", "Day"],
            .. Rows.Select(row => new object?[] { row.Y, row.Count?.ToString(CultureInfo.InvariantCulture), row.Kind, row.Flag, row.Day })];
        Assert.Equal(Expected, Fit(Workbook(("Notes", [["Read me"]]), ("Data", sheet))));

        string two = Workbook(("Old", [["Y", "x"], [1.0, 2.0]]), ("New", sheet));
        Tool.Refuses("choose one with --sheet: 'Old', 'New'", "lm", two, "Y ~ .");
        Tool.Refuses("no sheet 'Next'", "lm", two, "Y ~ .", "--sheet", "Next");
        Assert.Equal(Expected, Fit(two, "--sheet", "new"));
        Assert.Equal(Expected, Fit(two, "--sheet", "2"));
    }

    [Fact]
    public void OutputNeverReplacesTheData()
    {
        string data = _scratch.Write("d.csv", Csv);
        Tool.Refuses("would overwrite", "lm", data, "Y ~ .", "--out", data);
        Assert.Equal(Csv, File.ReadAllText(data));
    }

    private static string Fit(string path, params string[] options) => Numbers(Tool.Text(["lm", path, "Y ~ .", "--json", .. options]));

    /// <summary>The warnings, which come last, name the file.</summary>
    private static string Numbers(string json) => json[..json.IndexOf("\"warnings\"", StringComparison.Ordinal)];

    private static string Cell(object? value) => value switch
    {
        null => "<c/>",
        string text => $"<c t=\"inlineStr\"><is><t>{SecurityElement.Escape(text)}</t></is></c>",
        bool truth => $"<c t=\"b\"><v>{(truth ? 1 : 0)}</v></c>",
        DateTime day => FormattableString.Invariant($"<c s=\"1\"><v>{day.ToOADate()}</v></c>"),
        _ => FormattableString.Invariant($"<c><v>{value}</v></c>"),
    };

    private string Workbook(params (string Name, object?[][] Rows)[] sheets)
    {
        const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"",
            Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        string path = _scratch[$"{sheets[0].Name}.xlsx"];
        using ZipArchive zip = ZipFile.Open(path, ZipArchiveMode.Create);
        void Add(string name, string xml)
        {
            using var writer = new StreamWriter(zip.CreateEntry(name).Open());
            writer.Write(xml);
        }

        string Each(Func<string, int, string> xml) => string.Concat(sheets.Select((sheet, i) => xml(sheet.Name, i + 1)));
        Add("xl/workbook.xml",
            $"<workbook {Main} xmlns:r=\"{Relations}\">"
                + $"<sheets>{Each((name, n) => $"<sheet name=\"{name}\" sheetId=\"{n}\" r:id=\"r{n}\"/>")}</sheets></workbook>");
        Add("xl/_rels/workbook.xml.rels", "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
            + Each((_, n) => $"<Relationship Id=\"r{n}\" Type=\"{Relations}/worksheet\" Target=\"worksheets/sheet{n}.xml\"/>") + "</Relationships>");
        Add("xl/styles.xml", $"<styleSheet {Main}><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\" applyNumberFormat=\"1\"/></cellXfs></styleSheet>");
        foreach ((int i, (_, object?[][] rows)) in sheets.Index())
        {
            IEnumerable<string> lines = rows.Select((row, r) =>
                $"<row r=\"{r + 1}\">{string.Concat(row.Select((cell, c) => Cell(cell).Insert(2, $" r=\"{(char)('A' + c)}{r + 1}\"")))}</row>");
            Add($"xl/worksheets/sheet{i + 1}.xml", $"<worksheet {Main}><sheetData>{string.Concat(lines)}</sheetData></worksheet>");
        }

        return path;
    }

    private sealed class Row
    {
        public double Y { get; set; }

        public int? Count { get; set; }

        public string? Kind { get; set; }

        public bool Flag { get; set; }

        public DateTime Day { get; set; }
    }
}
