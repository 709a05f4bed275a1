namespace Lariat.Files;

/// <summary>A request of <see cref="RemoteShards"/>, as an executor sees it.</summary>
internal sealed class ShardRequest
{
    private readonly Scan _scan;

    public ShardRequest(string path)
    {
        using Stream stream = InputFile.Open(path);
        _scan = ScanFormat.ReadScan(stream, path);
    }

    /// <inheritdoc cref="Scan.Columns"/>
    public string[]? Columns => _scan.Columns;

    /// <summary>The answer depends only on the request, the rows and the shard's number, so a task may run any number of times.</summary>
    public void Answer(IEnumerable<Table> tables, int shard, Stream output)
    {
        Scan own = _scan with { Options = _scan.Options with { Seed = (_scan.Options.Seed << 32) + shard } };
        ScanFormat.Write(output, own.Read(tables));
    }

    public void Merge(Stream answers, Stream output) => ScanFormat.Write(output, RemoteShards.ReadAnswers(_scan, answers));
}
