using Lariat.Data;
using Lariat.Files;

namespace Lariat.Cli.Tests;

/// <summary>Files as other tools write them, made by Files/write.py, hold the cells of the CSV file that is named for their folder.</summary>
public sealed class WriterTests : IDisposable
{
    private static readonly string Folder = Path.Combine(Reference.Root, "tests", "Lariat.Cli.Tests", "Input", "Files");

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Typed => In("typed");

    public static TheoryData<string> Plain => In("plain");

    public static TheoryData<string> Matrices => In("matrix");

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Typed))]
    public void EveryTypeAndEncodingGivesItsValues(string file)
    {
        string[] expected = Cells(Table.Read(At("typed.csv"), new() { KeepEmptyRows = true }));
        Assert.Equal(expected, Cells(new DataSource(new() { Threads = 2 }).Read(At(file))));
        Assert.Equal(140, new DataSource(new()).ReadBatches(At(file)).Sum(batch => batch.Rows));
    }

    [Theory]
    [MemberData(nameof(Typed))]
    public void OnlyTheWantedColumnsAreRead(string file) =>
        Assert.Equal(["real", "word"], new DataSource(new() { Columns = ["word", "real"] }).Read(At(file)).Columns.Select(column => column.Name));

    [Theory]
    [MemberData(nameof(Plain))]
    public void PackingsPartsAndIndexesLeaveTheFitAlone(string file)
    {
        Assert.Equal(Estimates(At("plain.csv"), "y ~ ."), Estimates(At(file), "y ~ ."));
        Assert.Equal(23, Tool.Json("lm", At(file), "y ~ x", "--missing", "-999").GetProperty("rows").GetInt32());
    }

    [Theory]
    [MemberData(nameof(Matrices))]
    public void MatricesOfAnyTypeAndLayoutGiveTheSameFit(string file) => Near.Equal(Estimates(At("matrix.csv"), "y ~ ."), Estimates(At(file)), 1e-10);

    [Theory]
    [InlineData("plain/half.parquet")]
    [InlineData("plain/pandas.xlsx")]
    [InlineData("plain/two-indexes.feather")]
    [InlineData("plain/one.zip")]
    [InlineData("plain/two-streams.csv.xz")]
    [InlineData("plain.csv")]
    public void TheFirstBytesTellTheFormatWhateverTheName(string file)
    {
        File.Copy(At(file), _scratch["d.npy"]);
        Assert.Equal(Estimates(At("plain.csv"), "y ~ ."), Estimates(_scratch["d.npy"], "y ~ ."));
        Assert.Equal(Tool.Text("lm", At(file), "y ~ .", "--json"), Tool.Pipe(File.ReadAllBytes(At(file)), "lm", "-", "y ~ .", "--json").Output);
    }

    [Fact]
    public void AModelRemembersThatItsIndicesStartAtZero()
    {
        double[] estimates = Estimates(At("matrix/from-zero.txt"), "--out", _scratch["m.json"]);
        string predicted = Tool.Text("predict", _scratch["m.json"], _scratch.Write("new.svm", "0 1:10\n")).Split('\n')[1];
        Near.Equal(estimates[0] + (10 * estimates[2]), double.Parse(predicted, System.Globalization.CultureInfo.InvariantCulture), 1e-9);
    }

    [Theory]
    [InlineData("plain/two-streams.csv.bz2")]
    [InlineData("plain/two-streams.csv.xz")]
    [InlineData("plain/two-streams.csv.zst")]
    [InlineData("plain/two-streams.csv.gz")]
    [InlineData("plain/one.zip")]
    [InlineData("plain/half.parquet")]
    [InlineData("plain/two-indexes.feather")]
    [InlineData("matrix/csr.npz")]
    public void AFileThatIsCutShortIsRefused(string file)
    {
        File.WriteAllBytes(_scratch["short"], File.ReadAllBytes(At(file))[..^30]);
        Tool.Refuses(_scratch["short"], "lm", _scratch["short"], "y ~ .");
    }

    [Fact]
    public void ANamedIndexIsLeftOutWithAWarning() =>
        Assert.Contains("'x' is an index of pandas", Tool.Run("lm", Path.Combine(Folder, "named-index.parquet"), "y ~ .").Error);

    [Seeded(400)]
    public void DamageGivesATableOrAMessage(int seed)
    {
        string[] files = [.. ((string[])["typed", "plain", "matrix"]).SelectMany(folder => Directory.GetFiles(At(folder))).Order(StringComparer.Ordinal)];
        var random = new Random(seed);
        byte[] bytes = File.ReadAllBytes(files[random.Next(files.Length)]);
        for (int edits = random.Next(1, 4); edits > 0; edits--) bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
        Exception? failure = Record.Exception(() => new DataSource(new()).Read(new MemoryStream(bytes), "d"));
        Assert.True(failure is null or InputException { Message.Length: > 10 }, failure?.ToString());
    }

    private static string At(string name) => Path.Combine(Folder, name);

    private static TheoryData<string> In(string folder) => [.. Directory.GetFileSystemEntries(At(folder)).Select(path => Path.GetRelativePath(Folder, path))];

    private static string[] Cells(Table table) =>
        [.. table.Columns.Select(column => $"{column.Name}={string.Join(',', Enumerable.Range(0, table.Rows).Select(column.Text))}")];

    private static double[] Estimates(params string[] arguments) =>
        [.. Tool.Json(["lm", .. arguments]).GetProperty("coefficients").EnumerateArray().Select(row => row.GetProperty("estimate").GetDouble())];
}
