using System.IO.Compression;

namespace Lariat.Data;

/// <summary>Opens what a user names, and turns the ways in which that fails into plain messages.</summary>
internal static class InputFile
{
    public static Stream Open(string path)
    {
        Require.That(!Directory.Exists(path), $"{path} is a folder, not a file.");
        Require.That(File.Exists(path), $"There is no file {path}.");
        return Guarded(path, () => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0));
    }

    public static T Guarded<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw new InputException($"Cannot read {name}: {failure.Message}", failure);
        }
    }

    /// <summary>The stream itself, or a copy in memory of one that can only be read forwards.</summary>
    public static Stream Seekable(Stream stream, string name)
    {
        if (stream.CanSeek) return stream;
        var copy = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int read; (read = stream.Read(buffer)) > 0; copy.Write(buffer, 0, read))
            Require.That(copy.Length + read <= Limits.BufferedBytes,
                $"{name} is piped or packed, and longer than the limit of {Limits.BufferedBytes >> 20:N0} MiB for its format; unpack it to a file.");
        copy.Position = 0;
        return copy;
    }

    /// <summary>A zipped file's contents, which are refused at their end if their checksum does not match, as the framework does not look at it.</summary>
    public static Stream Checked(ZipArchiveEntry entry) => new Summed(entry.Open(), entry.Crc32);

    /// <summary>Unzips a stream if its first bytes say that it is gzipped.</summary>
    public static Stream Decompress(Stream stream)
    {
        Stream whole = Peek(stream, 2, out byte[] head);
        return head is [0x1F, 0x8B] ? new GZipStream(new Rejoined(default, whole, isZipped: true), CompressionMode.Decompress) : whole;
    }

    public static Stream Prepend(byte[] head, Stream rest) => new Rejoined(head, rest);

    /// <summary>Reads the first bytes, and returns a stream that still starts with them.</summary>
    public static Stream Peek(Stream stream, int count, out byte[] head)
    {
        head = new byte[count];
        Array.Resize(ref head, stream.ReadAtLeast(head, count, throwOnEndOfStream: false));
        if (!stream.CanSeek) return new Rejoined(head, stream);
        stream.Position -= head.Length;
        return stream;
    }

    /// <remarks>
    /// GZipStream takes a file that was cut short for a complete one. So a zipped stream ends with one byte of padding: after a
    /// complete file the unzipping stops at that byte, and only after an incomplete one does it ask for more.
    /// </remarks>
    private sealed class Rejoined(ReadOnlyMemory<byte> head, Stream rest, bool isZipped = false) : ForwardStream
    {
        private bool _isPadded;

        public override int Read(Span<byte> buffer)
        {
            if (head.IsEmpty) return rest.Read(buffer) is var read && (read > 0 || !isZipped || buffer.IsEmpty) ? read : Pad(buffer);
            int count = Math.Min(head.Length, buffer.Length);
            head.Span[..count].CopyTo(buffer);
            head = head[count..];
            return count;
        }

        private int Pad(Span<byte> buffer)
        {
            if (_isPadded) throw new InvalidDataException("the zipped data are cut short.");
            (_isPadded, buffer[0]) = (true, 0);
            return 1;
        }
    }

    private sealed class Summed(Stream contents, uint expected) : ForwardStream
    {
        private readonly System.IO.Hashing.Crc32 _sum = new();

        public override int Read(Span<byte> buffer)
        {
            int read = contents.Read(buffer);
            _sum.Append(buffer[..read]);
            return read > 0 || buffer.IsEmpty || _sum.GetCurrentHashAsUInt32() == expected ? read
                : throw new InvalidDataException("the zipped data are damaged.");
        }
    }
}
