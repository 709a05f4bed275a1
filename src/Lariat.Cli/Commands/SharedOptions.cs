namespace Lariat.Cli;

/// <summary>The arguments and options that model commands have in common.</summary>
internal sealed class SharedOptions
{
    // On Unix this is a link to the file that was redirected, if there is one.
    private const string StandardInput = "/dev/stdin";

    private readonly Takes _takes;

    public SharedOptions(Command command, Takes takes)
    {
        (_takes, Source) = (takes, new(command));
        Formulas = new("formula")
        {
            Description = takes.HasFlag(Takes.SeveralFormulas) ? "Formulas in R's notation, each in quotes" : "A formula in R's notation, in quotes",
            Arity = takes.HasFlag(Takes.SeveralFormulas) ? ArgumentArity.OneOrMore : ArgumentArity.ZeroOrOne,
            CustomParser = result => [.. result.Tokens.Select(token => token.Value)],
        };
        command.Arguments.Add(Formulas);
    }

    public TableSource Source { get; }

    public Argument<string[]> Formulas { get; }

    public Resampling Resampling { get; } = new();

    public Option<string?> Weights { get; } = Opt.Text("--weights", "column", "Each row's weight");

    public Option<string?> Offset { get; } = Opt.Text("--offset", "column", "A known part of each row's linear predictor");

    public Option<bool> Stream { get; } = Opt.Flag("--stream", "Read text, Parquet or Arrow of any length without holding its rows");

    /// <summary>For the Spark job, which answers on standard input.</summary>
    public Option<string?> Requests { get; } = new("--requests") { Description = "Where to ask for each pass over shards that are elsewhere", Hidden = true };

    public bool TakesMoments => _takes.HasFlag(Takes.Moments);

    public Option<bool> Json { get; } = Opt.Flag("--json", "Print one JSON object instead of tables");

    public Option<string?> Out { get; } = Opt.File("--out", "file", "Save the model, for predict");

    public Option<string?> HeldOut { get; } = Opt.File("--held-out", "file.csv", "Save each row's prediction from the fold that left it out");

    public Option<string?> Report { get; } = Opt.File("--report", "file.html", "Write a page with the tables and plots");

    public Option<int?> Threads { get; } = Opt.Integer("--threads", "The most threads to use; every core by default", 1);

    public Option<int?> Timings { get; } = Opt.Integer("--timings", "Do the fit this many times and report the seconds of each", 1);

    public IEnumerable<Option> Options =>
        [.. If(Takes.Weights, Weights), .. If(Takes.Offset, Offset), .. If(Takes.Resampling, [.. Resampling.Options]),
            .. If(Takes.Moments | Takes.Stream, Stream, Requests),
            Json, .. If(Takes.Out, Out), .. If(Takes.HeldOut, HeldOut), Report, Threads, Timings, .. Source.Options];

    /// <summary>The options that say how rows become moments.</summary>
    public IEnumerable<Option> RowOptions => [Weights, Offset, .. Resampling.Options.Except([Resampling.Measure])];

    /// <summary>Refuses, before any work is done, to write over the data or a read-only file, or into a folder that is not there.</summary>
    public void CheckDestinations(CommandCall call)
    {
        List<string> used = [Source.Path(call) is "-" ? StandardInput : Source.Path(call)];
        foreach (Option<string?> option in new[] { Out, HeldOut, Report })
        {
            if (call.Get(option) is not { } path) continue;
            FileInfo file = FileIdentity.Resolve(path);
            if (used.Exists(other => FileIdentity.AreSame(path, other)))
                throw new InputException($"{option.Name} {path} would overwrite a file that this command also uses.");
            if (!Directory.Exists(file.DirectoryName)) throw new InputException($"Cannot write {path}: its folder does not exist.");
            if (file is { Exists: true, IsReadOnly: true }) throw new InputException($"Cannot write {path}: it is read-only.");
            used.Add(path);
        }
    }

    private Option[] If(Takes feature, params Option[] options) => (_takes & feature) != 0 ? options : [];
}
