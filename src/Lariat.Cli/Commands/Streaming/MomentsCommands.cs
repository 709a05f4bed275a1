namespace Lariat.Cli;

/// <summary>A command that makes a moments file.</summary>
internal abstract class MomentsFileCommand(string name, string description, string example) : LariatCommand(name, description, example)
{
    protected static int Finish(CommandCall call, Option<string?> destination, bool asJson, Func<TableMoments> make)
    {
        string path = call.Get(destination) ?? throw new InputException("Say where the moments go, with --out FILE.moments.");
        if (!path.EndsWith(".moments", StringComparison.OrdinalIgnoreCase))
            throw new InputException($"The name of a moments file ends in .moments, unlike {path}.");
        TableMoments moments = make();
        OutputFile.Write(path, moments.Save);
        foreach (string warning in moments.Warnings) call.Terminal.Warn(warning);
        if (asJson)
        {
            JsonOutput.Write(call.Terminal.Output, json =>
            {
                json.Number("rows", moments.Rows);
                json.Number("droppedRows", moments.DroppedRows);
            });
        }
        else
        {
            using StreamWriter text = call.Terminal.OpenText();
            TextOutput.Write(text, new($"Moments of {moments.Rows:N0} rows"), $"Saved in {path}", call.Terminal.Emphasises);
        }

        return ExitStatus.Done;
    }
}

internal sealed class MomentsCommand : MomentsFileCommand
{
    private readonly SharedOptions _shared;

    public MomentsCommand() : base("moments", "Summarise a shard of rows, fold by fold, for merging and fitting later.",
        "samples/diabetes.csv \"progression ~ .\" --out part.moments")
    {
        _shared = new(this, Takes.Usual);
        _shared.Out.Description = "The file to write, ending in .moments";
        Offer(_shared.Options.Except([_shared.Report, _shared.Timings, _shared.Resampling.Measure]));
    }

    public override int Execute(CommandCall call)
    {
        _shared.CheckDestinations(call);
        return Finish(call, _shared.Out, call.Get(_shared.Json), () => new FitSession(call, _shared).Accumulate(needsFolds: true));
    }
}

internal sealed class MergeCommand : MomentsFileCommand
{
    private readonly Argument<string[]> _files =
        new("files") { Description = "Files that moments or merge wrote, or patterns with * and ?", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string?> _out;
    private readonly Option<bool> _json;

    public MergeCommand() : base("merge", "Join the moments of several shards.", "part.moments other.moments --out all.moments")
    {
        Arguments.Add(_files);
        With(Opt.Integer("--threads", "Accepted as for the other commands; merging uses one thread", 1));
        (_out, _json) = (With(Opt.File("--out", "file", "The file to write, ending in .moments")), With(Opt.Flag("--json", "Print one JSON object")));
    }

    public override int Execute(CommandCall call) => Finish(call, _out, call.Get(_json), () =>
    {
        string[] files = [.. call.Parsed.GetRequiredValue(_files).SelectMany(word => Expand(word, call.Get(_out)!))];
        RefuseRepeats(files);
        var all = TableMoments.Load(files[0]);
        foreach (string file in files.Skip(1))
        {
            var shard = TableMoments.Load(file);
            try
            {
                all.Merge(shard);
            }
            catch (InputException mismatch)
            {
                throw new InputException($"{file} cannot be merged with {files[0]}. {mismatch.Message}", mismatch);
            }
        }

        return all;
    });

    private static string[] Expand(string word, string destination)
    {
        if (!Wildcards.IsPattern(word)) return [word];
        string[] files = Wildcards.Files(word);
        return !Array.Exists(files, file => FileIdentity.AreSame(file, destination)) ? files
            : throw new InputException($"{word} also matches the output, {destination}, which may already hold the same rows; write it elsewhere.");
    }

    private static void RefuseRepeats(string[] files)
    {
        foreach (string[] alike in files.Where(File.Exists).GroupBy(file => FileIdentity.Resolve(file).LastWriteTimeUtc, (_, group) => group.ToArray()))
        {
            foreach ((int index, string file) in alike.Index())
            {
                if (alike.Take(index).FirstOrDefault(earlier => FileIdentity.AreSame(earlier, file)) is not { } same) continue;
                throw new InputException($"{file} is given twice{(same == file ? "" : $", also as {same}")}, which would count its rows twice.");
            }
        }
    }
}
