namespace Lariat.Reports;

/// <summary>What a report says of where its result came from.</summary>
internal sealed record Provenance
{
    public long? Rows { get; init; }

    public long DroppedRows { get; init; }

    /// <summary>How often streamed rows were read.</summary>
    public int? Passes { get; init; }

    /// <summary>The name of the file that held the rows.</summary>
    public string? Source { get; init; }

    /// <summary>Those of the data, as against the fit.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The command that made the result.</summary>
    public string? Command { get; init; }

    /// <summary>The name of what lists the rows that a table leaves out.</summary>
    public string? FullList { get; init; }

    public IReadOnlyList<double> Seconds { get; init; } = [];

    /// <summary>Turns advice that names the library's options into the reader's terms.</summary>
    public Func<string, string> Wording { get; init; } = advice => advice;

    /// <summary>A line on the data and any timings, for under the title.</summary>
    public string? Subtitle => Rows is not { } rows ? null
        : Naming.Counted(rows, "row") + (Source is null ? "" : $" of {Source}") + (DroppedRows > 0 ? $" ({DroppedRows:N0} dropped)" : "")
            + (Passes is { } passes ? $", in {Naming.Counted(passes, "pass", "passes")}" : "")
            + (Seconds.Count > 0 ? $"; fastest of {Naming.Counted(Seconds.Count, "fit")} {Format.Number(Seconds.Min())} s" : "");

    public static Provenance Of(ModelData? data) => data is null ? new() : new() { Rows = data.Rows, DroppedRows = data.DroppedRows, Warnings = data.Warnings };
}
