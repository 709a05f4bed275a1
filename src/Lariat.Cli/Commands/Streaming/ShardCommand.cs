using Lariat.Files;

namespace Lariat.Cli;

/// <summary>An executor's side of the Spark job. Help does not list it, since only the job of the same release can use it.</summary>
internal sealed class ShardCommand : LariatCommand
{
    public const string Word = "shard";

    private readonly TableSource _source;
    private readonly Option<string?> _request;
    private readonly Option<int?> _index;
    private readonly Option<bool> _merge;
    private readonly Option<bool> _columns;

    public ShardCommand() : base(Word, "Answer a request of the Spark job for one shard of rows.", "- --request FILE --index 0")
    {
        _source = new(this);
        _request = With(Opt.File("--request", "file", "What the driver asked for"));
        _index = With(Opt.Integer("--index", "The shard's number, on which its random folds depend"));
        _merge = With(Opt.Flag("--merge", "Standard input is answers to be merged, and not rows"));
        _columns = With(Opt.Flag("--columns", "The data is a model; list the columns that it reads"));
        Offer(_source.Options);
    }

    public override int Execute(CommandCall call)
    {
        if (call.Get(_columns))
        {
            IEnumerable<string>? columns = FormulaModel.Load(_source.Path(call)).Columns;
            JsonOutput.Write(call.Terminal.Output, json => json.Texts("columns", columns ?? []));
            return ExitStatus.Done;
        }

        var request = new ShardRequest(call.Get(_request) ?? throw new InputException("Say what is asked for, with --request FILE."));
        if (call.Get(_merge)) request.Merge(call.Terminal.Input, call.Terminal.Output);
        else request.Answer(_source.ReadBatches(call, request.Columns, threads: 1), call.Get(_index) ?? 0, call.Terminal.Output);
        return ExitStatus.Done;
    }
}
