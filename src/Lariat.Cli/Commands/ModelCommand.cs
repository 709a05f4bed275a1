namespace Lariat.Cli;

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
        if (call.Get(Shared.Out) is { } model) OutputFile.Write(model, outcome.Model().Save);
        if (predictions is not null)
        {
            Shared.CheckDestinations(call);
            OutputFile.Write(call.Get(Shared.HeldOut)!, stream => CsvOutput.Write(stream, predictions.All));
        }

        var report = new Report(outcome, session.Origin());
        if (call.Get(Shared.Report) is { } path)
        {
            // Only now that the model's file exists can the file system say whether the report's name is another for it.
            Shared.CheckDestinations(call);
            string page = report.ToHtml();
            OutputFile.Write(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(page)));
        }

        foreach (string warning in report.Warnings) call.Terminal.Warn(warning);
        using StreamWriter text = call.Terminal.OpenText();
        if (call.Get(Shared.Json)) report.WriteJson(call.Terminal.Output);
        else report.WriteTables(text, call.Terminal.Emphasises);
        return report.Converged ? ExitStatus.Done : ExitStatus.FellShort;
    }

    /// <summary>Reads the data through the session, fits inside <see cref="FitSession.Timed{T}"/>, and describes the result.</summary>
    protected abstract Outcome Fit(FitSession session);
}
