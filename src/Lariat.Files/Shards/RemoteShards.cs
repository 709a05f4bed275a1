using System.Text;

namespace Lariat.Files;

/// <summary>The driver's side of rows that are elsewhere. It asks for each pass in one line, and gets answers, one a line, up to an empty one.</summary>
/// <param name="requests">The pipe that takes the requests.</param>
/// <param name="answers">The stream that brings the answers.</param>
/// <param name="columns">Those that the fit reads; null for all.</param>
internal sealed class RemoteShards(string requests, Stream answers, string[]? columns)
{
    public TableMoments Moments(Formula formula, DataOptions data, MomentsOptions options) => Run(new(formula, data, options)).Moments!;

    public StreamedData Survey(Formula formula, DataOptions data, MomentsOptions options) => new(Run, formula, data, options);

    /// <summary>Merges answers in the order that they come in.</summary>
    public static ScanResult ReadAnswers(Scan scan, Stream answers)
    {
        using var lines = new StreamReader(answers, Encoding.UTF8, false, 1 << 16, leaveOpen: true);
        ScanResult total = scan.Read([]);
        while (lines.ReadLine() is var line && line != "")
        {
            Require.That(line is not null, $"The answers of the shards ended early.");
            total.Merge(ScanFormat.ReadResult(new MemoryStream(Encoding.UTF8.GetBytes(line)), scan));
        }

        return total;
    }

    private ScanResult Run(Scan scan)
    {
        using (var pipe = new FileStream(requests, FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
            ScanFormat.Write(pipe, scan with { Columns = columns });
        return ReadAnswers(scan, answers);
    }
}
