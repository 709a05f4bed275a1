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

        List<string> warnings = [.. session.Warnings.Concat(outcome.Warnings).Concat(outcome.Shortfall is null ? [] : [outcome.Shortfall]).Distinct()];
        if (call.Get(Shared.Report) is { } report)
        {
            // Only now that the model's file exists can the file system say whether the report's name is another for it.
            Shared.CheckDestinations(call);
            string page = HtmlReport.Render(outcome.Document(), outcome.Charts(), session.Describe(),
                warnings, call.Parsed.Tokens.Select(token => token.Value));
            Terminal.WriteFile(report, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(page)));
        }

        warnings.ForEach(call.Terminal.Warn);
        if (call.Get(Shared.Json)) JsonOutput.Write(call.Terminal.Output, json => WriteJson(json, session, outcome, warnings));
        else TextOutput.Write(call.Terminal, outcome.Document(), session.Describe());
        return outcome.Shortfall is null ? Application.Done : Application.FellShort;
    }

    /// <summary>Reads the data through the session, fits inside <see cref="FitSession.Timed{T}"/>, and describes the result.</summary>
    protected abstract Outcome Fit(FitSession session);

    private static void WriteJson(JsonOutput json, FitSession session, Outcome outcome, List<string> warnings)
    {
        json.Number("rows", session.Rows);
        json.Number("droppedRows", session.DroppedRows);
        outcome.Json(json);
        json.Flag("converged", outcome.Shortfall is null);
        json.Texts("warnings", warnings);
        if (session.Seconds.Count > 0) json.Numbers("seconds", [.. session.Seconds]);
    }
}
