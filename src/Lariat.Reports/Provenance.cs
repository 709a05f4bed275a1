namespace Lariat.Reports;

/// <summary>What a report says of where its result came from.</summary>
internal sealed record Provenance
{
    public long? Rows { get; init; }

    public long DroppedRows { get; init; }

    /// <summary>How often streamed rows were read.</summary>
    public int? Passes { get; init; }

    /// <summary>A line for under the title.</summary>
    public string? Subtitle { get; init; }

    /// <summary>Those of the data, as against the fit.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The command that made the result.</summary>
    public string? Command { get; init; }

    /// <summary>The name of what lists the rows that a table leaves out.</summary>
    public string? FullList { get; init; }

    public IReadOnlyList<double> Seconds { get; init; } = [];

    /// <summary>Turns advice that names the library's options into the reader's terms.</summary>
    public Func<string, string> Wording { get; init; } = advice => advice;

    public static Provenance Of(ModelData? data) => data is null ? new() : new()
    {
        Rows = data.Rows,
        DroppedRows = data.DroppedRows,
        Subtitle = $"{data.Rows:N0} rows{(data.DroppedRows > 0 ? $" ({data.DroppedRows:N0} dropped)" : "")}",
        Warnings = data.Warnings,
    };
}
