using System.Text.Json;

namespace Lariat.Reports;

/// <summary>Writes the one JSON object of --json, streaming it. A number that is not finite is null.</summary>
internal sealed class JsonOutput(Utf8JsonWriter json)
{
    private const int FlushBytes = 1 << 16;

    public static void Write(Stream stream, Action<JsonOutput> writeKeys)
    {
        using (var json = new Utf8JsonWriter(stream))
        {
            json.WriteStartObject();
            writeKeys(new(json));
            json.WriteEndObject();
        }

        stream.Write("\n"u8);
    }

    public void Number(string key, double value)
    {
        json.WritePropertyName(key);
        Value(value);
    }

    public void Text(string key, string? value) => json.WriteString(key, value);

    public void Flag(string key, bool value) => json.WriteBoolean(key, value);

    /// <summary>A list of numbers; with no key, inside <see cref="List"/>.</summary>
    public void Numbers(string? key, ReadOnlySpan<double> values)
    {
        Start(key);
        foreach (double value in values) Value(value);
        json.WriteEndArray();
    }

    public void Texts(string key, IEnumerable<string?> values) => List(key, values, json.WriteStringValue);

    /// <summary>A list of lists of numbers.</summary>
    public void Rows(string? key, int count, Func<int, ReadOnlySpan<double>> row) => List(key, Enumerable.Range(0, count), i => Numbers(null, row(i)));

    public void List<T>(string? key, IEnumerable<T> items, Action<T> writeItem)
    {
        Start(key);
        foreach (T item in items) writeItem(item);
        json.WriteEndArray();
    }

    public void Object(string key, Action writeKeys)
    {
        json.WriteStartObject(key);
        writeKeys();
        json.WriteEndObject();
    }

    public void Objects<T>(string key, IEnumerable<T> items, Action<T> writeKeys) => List(key, items, item =>
    {
        json.WriteStartObject();
        writeKeys(item);
        json.WriteEndObject();
    });

    private void Start(string? key)
    {
        if (key is not null) json.WritePropertyName(key);
        json.WriteStartArray();
    }

    private void Value(double value)
    {
        if (value == 0) json.WriteNumberValue(0);
        else if (double.IsFinite(value)) json.WriteNumberValue(value);
        else json.WriteNullValue();
        if (json.BytesPending > FlushBytes) json.Flush();
    }
}
