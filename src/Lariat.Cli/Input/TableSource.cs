using System.Text;
using Lariat.Files;

namespace Lariat.Cli;

/// <summary>A command's DATA argument, with the options that say how to read it.</summary>
internal sealed class TableSource
{
    private readonly Argument<string> _path = new("data")
    {
        Description = "CSV or TSV, a workbook, Parquet, Arrow, NumPy or LIBSVM: a file, also compressed, a folder of parts, or - for standard input",
    };

    private readonly Option<char?> _separator = Opt.Parsed<char?>("--separator", "char|tab|space",
        "What separates cells; guessed by default", "one character, tab or space",
        text => text switch { "tab" or "\\t" => '\t', "space" => ' ', "comma" => ',', "semicolon" => ';', [char only] => only, _ => null });

    private readonly Option<char?> _decimal = Opt.Choice("--decimal", "The decimal mark; guessed by default",
        ("point", '.'), ("comma", ','), (".", '.'), (",", ','));
    private readonly Option<Encoding?> _encoding = Opt.Parsed("--encoding", "name", "The text's encoding; guessed by default",
        "an encoding such as utf-8 or windows-1252", FindEncoding);
    private readonly Option<int?> _skip = Opt.Integer("--skip", "The number of lines above the header; guessed by default");
    private readonly Option<bool> _noHeader = Opt.Flag("--no-header", "No line names the columns, which are then V1, V2, …");
    private readonly Option<string?> _missing =
        Opt.Text("--missing", "a,b,…", "The spellings of a missing cell, in place of NA, N/A, NaN, null, #N/A and <NA>");
    private readonly Option<char?> _dates = Opt.Choice("--dates", "The order in dates like 01/02/2024", ("dmy", 'd'), ("mdy", 'm'));
    private readonly Option<string?> _sheet = Opt.Text("--sheet", "name|n", "The sheet of a workbook");

    private readonly Option<int?> _firstIndex =
        Opt.Choice("--first-index", "The index of a LIBSVM file's first column; 0 if that occurs, by default", ("0", 0), ("1", 1));

    public TableSource(Command command) => command.Arguments.Add(_path);

    /// <inheritdoc cref="TableOptions.KeepEmptyRows"/>
    public bool KeepEmptyRows { get; init; }

    public IEnumerable<Option> Options => [_separator, _decimal, _encoding, _skip, _noHeader, _missing, _dates, _sheet, _firstIndex];

    public string Path(CommandCall call) => call.Parsed.GetRequiredValue(_path);

    public string Name(CommandCall call) => Path(call) == "-" ? "standard input" : Path(call);

    public bool IsMoments(CommandCall call) =>
        Path(call).EndsWith(".moments", StringComparison.OrdinalIgnoreCase) || Path(call).EndsWith(".moments.gz", StringComparison.OrdinalIgnoreCase);

    /// <summary>Refuses a pipe, whose rows are gone once they are read.</summary>
    public void RequireRepeatable(CommandCall call)
    {
        using FileStream? file = Path(call) != "-" && File.Exists(Path(call)) ? File.OpenRead(Path(call)) : null;
        if (Path(call) == "-" || file is { CanSeek: false })
            throw new InputException($"This fit reads its rows several times under --stream, but {Name(call)} can be read only once; save it to a file.");
    }

    /// <inheritdoc cref="Read"/>
    public IEnumerable<Table> ReadBatches(CommandCall call, IReadOnlyCollection<string>? columns, int? threads) =>
        Open(call, columns, threads) is var source && Path(call) == "-" ? source.ReadBatches(call.Terminal.Input, Name(call)) : source.ReadBatches(Path(call));

    /// <param name="call">What was typed.</param>
    /// <param name="columns">Those that are needed; null for all.</param>
    /// <param name="threads">The most to use; null for every core.</param>
    public Table Read(CommandCall call, IReadOnlyCollection<string>? columns, int? threads) =>
        Open(call, columns, threads) is var source && Path(call) == "-" ? source.Read(call.Terminal.Input, Name(call)) : source.Read(Path(call));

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

    private DataSource Open(CommandCall call, IReadOnlyCollection<string>? columns, int? threads)
    {
        if (IsMoments(call)) throw new InputException($"{Path(call)} holds moments, but this needs the rows themselves.");
        if (Wildcards.IsPattern(Path(call))) throw new InputException($"There is no file {Path(call)}. To read several parts, name their folder.");
        var options = new TableOptions
        {
            Separator = call.Get(_separator),
            DecimalMark = call.Get(_decimal),
            Encoding = call.Get(_encoding),
            SkipLines = call.Get(_skip),
            Header = !call.Get(_noHeader),
            MissingValues = call.Get(_missing)?.Split(',', StringSplitOptions.TrimEntries),
            DayFirst = call.Get(_dates) is { } first ? first == 'd' : null,
            FirstIndex = call.Get(_firstIndex),
            KeepEmptyRows = KeepEmptyRows,
            Columns = columns,
            Threads = threads ?? Environment.ProcessorCount,
            Cancellation = call.Cancellation,
        };
        return new(options, call.Get(_sheet));
    }
}
