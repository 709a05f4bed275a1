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

    /// <summary>The extension in lower case, behind any .gz.</summary>
    public static string Extension(string name) =>
        Path.GetExtension(name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name).ToLowerInvariant();

    /// <summary>Unzips a stream if its first bytes say that it is gzipped.</summary>
    public static Stream Decompress(Stream stream)
    {
        Stream whole = Peek(stream, 2, out byte[] head);
        return head is [0x1F, 0x8B] ? new GZipStream(new Rejoined(default, whole, isZipped: true), CompressionMode.Decompress) : whole;
    }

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
    private sealed class Rejoined(ReadOnlyMemory<byte> head, Stream rest, bool isZipped = false) : Stream
    {
        private bool _isPadded;

        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override int Read(Span<byte> buffer)
        {
            if (head.IsEmpty) return rest.Read(buffer) is var read && (read > 0 || !isZipped || buffer.IsEmpty) ? read : Pad(buffer);
            int count = Math.Min(head.Length, buffer.Length);
            head.Span[..count].CopyTo(buffer);
            head = head[count..];
            return count;
        }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override void Flush() => rest.Flush();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        private int Pad(Span<byte> buffer)
        {
            if (_isPadded) throw new InvalidDataException("the zipped data are cut short.");
            (_isPadded, buffer[0]) = (true, 0);
            return 1;
        }
    }
}
