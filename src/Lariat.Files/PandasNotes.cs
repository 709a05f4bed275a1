using System.Text.Json.Nodes;

namespace Lariat.Files;

/// <summary>What pandas notes beside the columns of a Parquet or an Arrow file.</summary>
internal sealed class PandasNotes(string? json)
{
    private readonly JsonNode? _notes = json is null ? null : JsonNode.Parse(json);

    /// <summary>Whether a column is not to be read at all: the first index of a table, with no name, as in delimited text.</summary>
    public static bool IsRowName(string name) => name is "__index_level_0__" or "Unnamed: 0";

    public bool IsIndex(string name) => ColumnNames.IsOfIndex(name)
        || (_notes?["index_columns"] as JsonArray)?.Any(index => index is JsonValue && index.ToString() == name) == true;

    /// <summary>For a duration, which is stored as a whole number.</summary>
    public double? TicksPerDay(string name) =>
        (_notes?["columns"] as JsonArray)?.FirstOrDefault(column => column?["field_name"]?.ToString() == name)?["numpy_type"]?.ToString() switch
        {
            "timedelta64[s]" => Ticks.Seconds,
            "timedelta64[ms]" => Ticks.Milliseconds,
            "timedelta64[us]" => Ticks.Microseconds,
            "timedelta64[ns]" => Ticks.Nanoseconds,
            _ => null,
        };
}
