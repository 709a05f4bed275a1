using System.Text.Json;

namespace Lariat.Data;

/// <summary>Reads what <see cref="JsonWriting"/> wrote. Anything absent or of the wrong type or length raises an <see cref="InputException"/>.</summary>
internal static class JsonReading
{
    public static bool Has(this JsonElement json, string name) => json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out _);

    public static JsonElement Child(this JsonElement json, string name) =>
        json.Has(name) ? json.GetProperty(name) : throw new InputException($"'{name}' is missing.");

    public static double Real(this JsonElement json, string name) => AsReal(json.Child(name), name);

    public static int Integer(this JsonElement json, string name, int least = 0, int most = int.MaxValue) => AsInteger(json.Child(name), name, least, most);

    public static long Long(this JsonElement json, string name) =>
        json.Child(name).ValueKind == JsonValueKind.Number && json.Child(name).TryGetInt64(out long value) ? value : throw Wrong(name, "a whole number");

    public static string Text(this JsonElement json, string name) => AsText(json.Child(name), name);

    public static bool Flag(this JsonElement json, string name) =>
        json.Child(name).ValueKind is JsonValueKind.True or JsonValueKind.False ? json.Child(name).GetBoolean() : throw Wrong(name, "true or false");

    public static T Choice<T>(this JsonElement json, string name) where T : struct, Enum =>
        Enum.TryParse(json.Text(name), ignoreCase: true, out T value) && Enum.IsDefined(value) ? value : throw Wrong(name, "a value that this release knows");

    /// <summary>An array, of the given length if there is one.</summary>
    public static JsonElement[] Items(this JsonElement json, string name, long? length = null)
    {
        JsonElement array = json.Child(name);
        if (array.ValueKind != JsonValueKind.Array) throw Wrong(name, "a list");
        Require.That(length is null || array.GetArrayLength() == length, $"'{name}' has {array.GetArrayLength()} entries, not {length}.");
        return [.. array.EnumerateArray()];
    }

    public static double[] Reals(this JsonElement json, string name, long? length = null) =>
        Array.ConvertAll(json.Items(name, length), item => AsReal(item, name));

    public static int[] Integers(this JsonElement json, string name, int most = int.MaxValue) =>
        Array.ConvertAll(json.Items(name), item => AsInteger(item, name, 0, most));

    public static string[] Texts(this JsonElement json, string name) => Array.ConvertAll(json.Items(name), item => AsText(item, name));

    private static double AsReal(JsonElement json, string name) => json.ValueKind == JsonValueKind.Number ? json.GetDouble() : AsText(json, name) switch
    {
        "NaN" => double.NaN,
        "Infinity" => double.PositiveInfinity,
        "-Infinity" => double.NegativeInfinity,
        _ => throw Wrong(name, "a number"),
    };

    private static int AsInteger(JsonElement json, string name, int least, int most) =>
        json.ValueKind == JsonValueKind.Number && json.TryGetInt32(out int value) && value >= least && value <= most
            ? value : throw Wrong(name, "a whole number in its range");

    private static string AsText(JsonElement json, string name) =>
        json.ValueKind == JsonValueKind.String ? json.GetString()! : throw Wrong(name, "of the right type");

    private static InputException Wrong(string name, string expected) => new($"'{name}' is not {expected}.");
}
