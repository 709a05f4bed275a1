using System.Text.Json;
using Lariat.Data;

namespace Lariat.Service;

/// <summary>Scores JSON objects through the model's formula.</summary>
internal static class RecordScoring
{
    public static Scorer<JsonElement> Bind(FormulaModel model)
    {
        var columns = new RecordColumns<JsonElement>();
        foreach (string name in model.CreateScorer().Columns) columns.Add(name, record => record.TryGetProperty(name, out JsonElement value) ? ToCell(name, value) : default);
        return model.CreateScorer(columns);
    }

    public static RecordScores Score(RollingModel.Generation current, JsonElement[]? records)
    {
        Scorer<JsonElement> scorer = current.Records.Value;
        double[] outputs = new double[scorer.Outputs.Count];
        return new(current.Version, scorer.Outputs, Array.ConvertAll(records ?? throw new ArgumentException("records is missing."), record =>
        {
            scorer.Score(record.ValueKind == JsonValueKind.Object ? record : throw new ArgumentException("Each record must be an object."), outputs);
            return Array.ConvertAll(outputs, value => double.IsFinite(value) ? value : (double?)null);
        }));
    }

    private static Cell ToCell(string name, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Number => value.GetDouble(),
        JsonValueKind.String => value.GetString(),
        JsonValueKind.True or JsonValueKind.False => value.GetBoolean(),
        JsonValueKind.Null => default(Cell),
        _ => throw new ArgumentException($"{name} must be a number, text, a Boolean or null."),
    };
}
