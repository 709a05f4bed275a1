using System.Text.Json;
using System.Text.Json.Serialization;

namespace Lariat.Service;

internal sealed record Status(int Version, IReadOnlyList<string> Columns, int VectorBits);

internal sealed record ScoreRequest(double[]?[]? Rows);

/// <summary>Each record holds numbers, text or Booleans under the names of the table's columns.</summary>
internal sealed record RecordsRequest(JsonElement[]? Records);

/// <summary>A record that lacks a cell has null for each output.</summary>
internal sealed record RecordScores(int Version, IReadOnlyList<string> Outputs, double?[][] Values);

internal sealed record Scores(int Version, double[] Values);

internal sealed record Observations(double[]?[]? Rows, double[]? Targets);

/// <summary>The reason says why the model was not swapped.</summary>
internal sealed record Refit(int Version, int RowsInWindow, bool Swapped, string? Reason);

[JsonSerializable(typeof(Status))]
[JsonSerializable(typeof(ScoreRequest))]
[JsonSerializable(typeof(RecordsRequest))]
[JsonSerializable(typeof(RecordScores))]
[JsonSerializable(typeof(Scores))]
[JsonSerializable(typeof(Observations))]
[JsonSerializable(typeof(Refit))]
internal sealed partial class Messages : JsonSerializerContext;
