using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;

namespace Lariat.Files;

/// <summary>Unpacks a whole file. One of several streams, as parallel packers write, is read to its end.</summary>
internal static class Codecs
{
    public static Stream Open(FileFormat format, Stream packed) => new Unpacked(format, new(packed, 1 << 16));

    private sealed class Unpacked(FileFormat format, BufferedStream packed) : ForwardStream
    {
        private Stream? _contents;

        public override int Read(Span<byte> buffer)
        {
            try
            {
                int read = (_contents ??= Start(packed)).Read(buffer);
                while (read == 0 && !buffer.IsEmpty && format == FileFormat.Xz && NextStream() is { } next) read = (_contents = Start(next)).Read(buffer);
                return read;
            }
            catch (Exception failure) when (Damage.Explains(failure))
            {
                throw new InvalidDataException($"the {format.ToString().ToLowerInvariant()} data are damaged or cut short.", failure);
            }
        }

        private Stream Start(Stream source) => format switch
        {
            FileFormat.Bzip2 => BZip2Stream.Create(source, SharpCompress.Compressors.CompressionMode.Decompress, decompressConcatenated: true, leaveOpen: true),
            FileFormat.Xz => new XZStream(new Counted(source)),
            _ => new ZstdSharp.DecompressionStream(source, checkEndOfStream: true),
        };

        /// <summary>Zeros may pad one xz stream from the next.</summary>
        private Stream? NextStream()
        {
            int first;
            while ((first = packed.ReadByte()) == 0) continue;
            return first < 0 ? null : InputFile.Prepend([(byte)first], packed);
        }
    }

    /// <summary>The xz reader needs whole reads and a position, which a pipe does not give.</summary>
    private sealed class Counted(Stream source) : ForwardStream
    {
        private long _position;

        public override long Position { get => _position; set => throw new NotSupportedException(); }

        public override int Read(Span<byte> buffer)
        {
            int read = source.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
            _position += read;
            return read;
        }

        public override int ReadByte()
        {
            byte next = 0;
            return Read(new Span<byte>(ref next)) == 0 ? -1 : next;
        }
    }
}
