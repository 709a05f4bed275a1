using System.Buffers;
using System.Globalization;
using System.Text.Json;

namespace Lariat.Data;

/// <summary>
/// The envelope of every file that Lariat stores: a JSON object that starts with its format and version and ends with a checksum.
/// The checksum is 64-bit FNV-1a over the tokens before it, so that changing white space or line ends does no harm. If keys were reordered or
/// numbers respelt, as a database does, it is checked against the contents as they are written again.
/// </summary>
internal sealed class StoredFile(string format, string noun, int version)
{
    /// <summary>A file says the oldest version that can hold its contents, if that is given, so that older releases still open it.</summary>
    public void Write(Stream stream, Action<Utf8JsonWriter> writeProperties, int? oldestVersion = null)
    {
        stream.Write(Render(writeProperties, oldestVersion ?? version));
        stream.WriteByte((byte)'\n');
    }

    private ReadOnlySpan<byte> Render(Action<Utf8JsonWriter> writeProperties, int statedVersion)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteString("format", format);
            json.WriteNumber("version", statedVersion);
            writeProperties(json);
            json.Flush();
            json.WriteString("checksum", Checksum([.. buffer.WrittenSpan, (byte)' ']));
            json.WriteEndObject();
        }

        return buffer.WrittenSpan;
    }

    public T Read<T>(Stream stream, string name, Func<JsonElement, T> read, Action<T, Utf8JsonWriter> write)
    {
        ReadOnlyMemory<byte> bytes = InputFile.Guarded(name, () => ReadAll(stream, name));
        using JsonDocument document = Parse(bytes, name);
        JsonElement root = document.RootElement;
        Require.That(root.Has("format") && root.Child("format").ValueKind == JsonValueKind.String
            && root.Child("format").ValueEquals(format), $"{name} is not a Lariat {noun} file.");
        int stored = AsDamage(name, () => root.Integer("version", 1));
        Require.That(stored <= version, $"{name} has format version {stored}, from a newer release of Lariat; this one reads up to version {version}.");
        return AsDamage(name, () =>
        {
            string checksum = root.Text("checksum");
            T contents = read(root);
            return checksum == Checksum(bytes.Span) || checksum == Checksum(Render(json => write(contents, json), stored)) ? contents
                : throw new InputException("its checksum does not match its contents.");
        });
    }

    private static T AsDamage<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is InputException or ArgumentException or InvalidOperationException or OverflowException)
        {
            throw failure.InnerException is NotSupportedException ? new InputException($"{name} {failure.Message}")
                : new InputException($"{name} is damaged: {failure.Message}", failure);
        }
    }

    private static string Checksum(ReadOnlySpan<byte> json)
    {
        const ulong Prime = 0x100000001B3;
        ulong hash = 0xCBF29CE484222325;
        var reader = new Utf8JsonReader(json, isFinalBlock: false, default);
        while (reader.Read() && !(reader is { CurrentDepth: 1, TokenType: JsonTokenType.PropertyName } && reader.ValueTextEquals("checksum"u8)))
        {
            foreach (byte value in reader.ValueSpan) hash = (hash ^ value) * Prime;
            hash = (hash ^ ' ') * Prime;
        }

        return hash.ToString("x16", CultureInfo.InvariantCulture);
    }

    private ReadOnlyMemory<byte> ReadAll(Stream stream, string name)
    {
        // Another kind of file, given by mistake, may be huge.
        stream = InputFile.Peek(InputFile.Decompress(stream), 64, out byte[] head);
        int start = head is [0xEF, 0xBB, 0xBF, ..] ? 3 : 0;
        Require.That(head.AsSpan(start).TrimStart(" \t\r\n"u8) is [] or [(byte)'{', ..], $"{name} is not a Lariat {noun} file.");
        var copy = new MemoryStream();
        stream.CopyTo(copy);
        return copy.GetBuffer().AsMemory(start..(int)copy.Length);
    }

    private static JsonDocument Parse(ReadOnlyMemory<byte> bytes, string name)
    {
        try
        {
            return JsonDocument.Parse(bytes);
        }
        catch (JsonException failure)
        {
            throw new InputException(IsPrefixOfJson(bytes.Span) ? $"{name} is truncated: it ends before its contents do."
                : $"{name} is damaged: it is not valid JSON.", failure);
        }
    }

    private static bool IsPrefixOfJson(ReadOnlySpan<byte> bytes)
    {
        try
        {
            var reader = new Utf8JsonReader(bytes, isFinalBlock: false, default);
            while (reader.Read()) continue;
            return true;
        }
        catch (JsonException)
        {
            return false;
        }
    }
}
