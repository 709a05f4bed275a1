using System.Text;

namespace Lariat.Cli;

/// <summary>A command's DATA argument, with the options that say how to read it.</summary>
internal sealed class TableSource
{
    private readonly Argument<string> _path = new("data") { Description = "CSV or TSV (also .gz, or - for standard input), .xlsx, .parquet, .npy or .svm" };
    private readonly Option<char?> _separator = Opt.Parsed<char?>("--separator", "char|tab|space",
        "What separates cells; guessed by default", "one character, tab or space",
        text => text switch { "tab" or "\\t" => '\t', "space" => ' ', "comma" => ',', "semicolon" => ';', [char only] => only, _ => null });

    private readonly Option<char?> _decimal = Opt.Choice("--decimal", "The decimal mark; guessed by default",
        ("point", '.'), ("comma", ','), (".", '.'), (",", ','));
    private readonly Option<Encoding?> _encoding = Opt.Parsed("--encoding", "name", "The text's encoding; guessed by default",
        "an encoding such as utf-8 or windows-1252", FindEncoding);
    private readonly Option<int?> _skip = Opt.Integer("--skip", "The number of lines above the header; guessed by default");
    private readonly Option<bool> _noHeader = Opt.Flag("--no-header", "No line names the columns, which are then V1, V2, …");
    private readonly Option<string?> _missing = Opt.Text("--missing", "a,b,…", "The spellings of a missing cell, in place of NA, N/A, NaN, null and #N/A");
    private readonly Option<bool?> _dates = Opt.Choice("--dates", "The order in dates like 01/02/2024", ("dmy", true), ("mdy", false));
    private readonly Option<string?> _sheet = Opt.Text("--sheet", "name|n", "The sheet of a workbook");

    public TableSource(Command command) => command.Arguments.Add(_path);

    /// <inheritdoc cref="TableOptions.KeepEmptyRows"/>
    public bool KeepEmptyRows { get; init; }

    public IEnumerable<Option> Options => [_separator, _decimal, _encoding, _skip, _noHeader, _missing, _dates, _sheet];

    public string Path(CommandCall call) => call.Parsed.GetRequiredValue(_path);

    public string Name(CommandCall call) => Path(call) == "-" ? "standard input" : Path(call);

    public TableOptions ReadOptions(CommandCall call) => new()
    {
        Separator = call.Get(_separator),
        DecimalMark = call.Get(_decimal),
        Encoding = call.Get(_encoding),
        SkipLines = call.Get(_skip),
        Header = !call.Get(_noHeader),
        MissingValues = call.Get(_missing)?.Split(',', StringSplitOptions.TrimEntries),
        DayFirst = call.Get(_dates),
        KeepEmptyRows = KeepEmptyRows,
        Cancellation = call.Cancellation,
    };

    public bool IsMoments(CommandCall call) => Extension(call) == ".moments";

    /// <summary>Delimited text comes a batch at a time; the other formats come whole.</summary>
    public IEnumerable<Table> ReadBatches(CommandCall call)
    {
        bool isFile = Path(call) != "-";
        if (isFile && (!File.Exists(Path(call)) || call.Has(_sheet)
            || Extension(call) is ".xlsx" or ".xlsm" or ".xls" or ".parquet" or ".npy" or ".svm" or ".libsvm"))
        {
            yield return Read(call);
            yield break;
        }

        using Stream? file = isFile ? File.OpenRead(Path(call)) : null;
        foreach (Table batch in Table.ReadBatches(file ?? call.Terminal.Input, Name(call), ReadOptions(call))) yield return batch;
    }

    public Table Read(CommandCall call)
    {
        string path = Path(call), extension = Extension(call);
        if (IsMoments(call)) throw new InputException($"{path} holds moments, but this needs the rows themselves.");
        bool isWorkbook = extension is ".xlsx" or ".xlsm" or ".xls";
        if (call.Has(_sheet) && !isWorkbook) throw new InputException($"--sheet is for workbooks, but {Name(call)} is not one.");
        if (path == "-") return Table.Read(call.Terminal.Input, Name(call), ReadOptions(call));
        if (!File.Exists(path)) return Table.Read(path);
        return isWorkbook ? WorkbookReader.Read(path, call.Get(_sheet), ReadOptions(call))
            : extension == ".parquet" ? ParquetFile.Read(path, call.Cancellation)
            : Table.Read(path, ReadOptions(call));
    }

    private string Extension(CommandCall call) =>
        System.IO.Path.GetExtension(Path(call).ToLowerInvariant() is [.. string zipped, '.', 'g', 'z'] ? zipped : Path(call).ToLowerInvariant());

    private static Encoding? FindEncoding(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return Encoding.GetEncoding(name);
        }
        catch (ArgumentException)
        {
            return null;
        }
    }
}
