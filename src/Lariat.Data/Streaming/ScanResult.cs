namespace Lariat.Data;

/// <summary>What a <see cref="Scan"/> found in some rows: the moments and the response in the first, and a pass's result in the others.</summary>
internal sealed record ScanResult(TableMoments? Moments, ResponseSurvey? Response, PassResult? Pass)
{
    public const string Changed = "The rows changed between two passes over them; a streamed fit needs the same rows, in the same order, each time.";

    public ulong Fingerprint { get; set; }

    public void Merge(ScanResult other)
    {
        Moments?.Merge(other.Moments!);
        Response?.Merge(other.Response!);
        Pass?.Merge(other.Pass!);
        Fingerprint += other.Fingerprint;
    }
}
