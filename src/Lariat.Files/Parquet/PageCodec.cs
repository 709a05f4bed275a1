using System.Buffers.Binary;
using System.IO.Compression;

namespace Lariat.Files;

/// <summary>Unpacks a page. Each library is called from a method of its own, so that only the one that a file needs is loaded.</summary>
internal static class PageCodec
{
    public const int Uncompressed = 0;

    /// <summary>The destination has the length that the page's header promises.</summary>
    public static void Unpack(int codec, ArraySegment<byte> packed, Span<byte> page)
    {
        int length = codec switch
        {
            1 => Snappy(packed, page),
            2 => Gzip(packed, page),
            4 => BrotliDecoder.TryDecompress(packed, page, out int written) ? written : -1,
            5 => HadoopLz4(packed, page) ?? Lz4(packed, page),
            6 => Zstandard(packed, page),
            7 => Lz4(packed, page),
            _ => throw new InvalidDataException($"its compression, {(codec == 3 ? "LZO" : $"number {codec}")}, is not known."),
        };
        Damage.Unless(length == page.Length);
    }

    private static int Snappy(ReadOnlySpan<byte> packed, Span<byte> page) =>
        Snappier.Snappy.GetUncompressedLength(packed) == page.Length ? Snappier.Snappy.Decompress(packed, page) : -1;

    private static int Lz4(ReadOnlySpan<byte> packed, Span<byte> page) => K4os.Compression.LZ4.LZ4Codec.Decode(packed, page);

    private static int Gzip(ArraySegment<byte> packed, Span<byte> page)
    {
        using var contents = new GZipStream(new MemoryStream(packed.Array!, packed.Offset, packed.Count), CompressionMode.Decompress);
        return contents.ReadAtLeast(page, page.Length, throwOnEndOfStream: false) + (contents.ReadByte() < 0 ? 0 : 1);
    }

    private static int Zstandard(ReadOnlySpan<byte> packed, Span<byte> page)
    {
        using var decompressor = new ZstdSharp.Decompressor();
        return decompressor.Unwrap(packed, page);
    }

    /// <summary>Blocks that each follow their two lengths. Null if the bytes are not that, since some writers leave the lengths out.</summary>
    private static int? HadoopLz4(ReadOnlySpan<byte> packed, Span<byte> page)
    {
        int done = 0;
        while (packed.Length >= 2 * sizeof(int))
        {
            (uint length, uint stored) = (BinaryPrimitives.ReadUInt32BigEndian(packed), BinaryPrimitives.ReadUInt32BigEndian(packed[4..]));
            if (length > page.Length - done || stored > packed.Length - 8 || Lz4(packed.Slice(8, (int)stored), page.Slice(done, (int)length)) != length)
                return null;
            done += (int)length;
            packed = packed[(8 + (int)stored)..];
        }

        return packed.IsEmpty ? done : null;
    }
}
