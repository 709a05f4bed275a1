namespace Lariat.Cli;

/// <summary>The shared options that a model takes; it refuses the others.</summary>
[Flags]
internal enum Takes
{
    Nothing = 0,
    Weights = 1,
    Offset = 2,
    Resampling = 4,
    Out = 8,
    SeveralFormulas = 16,

    /// <summary>--stream, and a moments file as the data.</summary>
    Moments = 32,
    HeldOut = 64,

    /// <summary>--stream alone.</summary>
    Stream = 128,

    Usual = Weights | Offset | Resampling | Out,
}

/// <summary>A command that fits a formula to a table. It handles everything that such commands share; each supplies <see cref="Fit"/>.</summary>
internal abstract class ModelCommand : LariatCommand
{
    protected ModelCommand(string name, string description, string example, Takes takes = Takes.Usual) : base(name, description, example)
    {
        Shared = new(this, takes);
        foreach (Option option in Shared.Options) Options.Add(option);
    }

    protected SharedOptions Shared { get; }

    public sealed override int Execute(CommandCall call)
    {
        Shared.CheckDestinations(call);
        var session = new FitSession(call, Shared);
        Outcome outcome = ProgressBar.Show(call.Terminal, progress => Fit(session.Reporting(progress)));

        // Files come first: if one cannot be written, nothing has been printed that looks like success.
        Predictions? predictions = call.Has(Shared.HeldOut) ? outcome.HeldOut() : null;
        if (call.Get(Shared.Out) is { } model) Terminal.WriteFile(model, outcome.Model().Save);
        if (predictions is not null)
        {
            Shared.CheckDestinations(call);
            Terminal.WriteFile(call.Get(Shared.HeldOut)!, stream => CsvOutput.Write(stream, predictions.All));
        }

        var report = new Report(outcome, Origin(session));
        if (call.Get(Shared.Report) is { } path)
        {
            // Only now that the model's file exists can the file system say whether the report's name is another for it.
            Shared.CheckDestinations(call);
            string page = report.ToHtml();
            Terminal.WriteFile(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(page)));
        }

        foreach (string warning in report.Warnings) call.Terminal.Warn(warning);
        using StreamWriter text = call.Terminal.OpenText();
        if (call.Get(Shared.Json)) report.WriteJson(call.Terminal.Output);
        else report.WriteTables(text, call.Terminal.Emphasises);
        return report.Converged ? Application.Done : Application.FellShort;
    }

    /// <summary>Reads the data through the session, fits inside <see cref="FitSession.Timed{T}"/>, and describes the result.</summary>
    protected abstract Outcome Fit(FitSession session);

    private static Provenance Origin(FitSession session) => new()
    {
        Rows = session.Rows,
        DroppedRows = session.DroppedRows,
        Passes = session.Passes,
        Subtitle = session.Describe(),
        Warnings = session.Warnings,
        Command = string.Join(' ', session.Call.Parsed.Tokens.Select(token => ShellWord(token.Value)).Prepend("lariat")),
        FullList = "--json",
        Seconds = session.Seconds,
        Wording = OptionNames.In,
    };

    private static string ShellWord(string word) =>
        word.Length > 0 && word.All(character => char.IsLetterOrDigit(character) || "-_./,=:".Contains(character)) ? word : $"'{word.Replace("'", "'\\''")}'";
}
