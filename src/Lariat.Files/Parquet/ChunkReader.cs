using System.Runtime.CompilerServices;

namespace Lariat.Files;

/// <summary>Reads one column of row groups, page by page, in either version of page.</summary>
internal sealed class ChunkReader(ParquetFile file, ParquetField field, Words words)
{
    private const int DataPage = 0, DictionaryPage = 2, SecondDataPage = 3;
    private const int UsualHeaderBytes = 1 << 9;

    private readonly PageValues _values = new(field, words);
    private byte[] _stored = [];
    private byte[] _page = [];
    private int[] _levels = [];

    /// <summary>Writes each row's number or code, and NaN for a null.</summary>
    public void Read(ThriftStruct chunk, Span<double> cells, CancellationToken cancellation)
    {
        Damage.Unless(chunk.Child(8) is null, "it is encrypted.");
        Damage.Unless(chunk.Text(1) is null or "", "its rows are in another file.");
        ThriftStruct description = chunk.Child(3)!;
        long first = description.Number(9)!.Value;
        long position = description.Number(11) is > 0 and long dictionary && (dictionary < first || first == 0) ? dictionary : first;
        Damage.Unless(description.Number(5) == cells.Length && (PhysicalType)description.Required(1) == field.Type);

        // Some writers misstate a chunk's length, so it is the rows that say when to stop.
        for (int codec = description.Required(4); !cells.IsEmpty;)
        {
            cancellation.ThrowIfCancellationRequested();
            ThriftStruct header = ReadHeader(ref position);
            ArraySegment<byte> stored = file.Bytes(position, header.Required(3), ref _stored);
            position += stored.Count;
            Damage.Unless(header.Number(4) is not { } sum || (uint)sum == System.IO.Hashing.Crc32.HashToUInt32(stored), "a page's checksum does not match.");
            (int type, int length) = (header.Required(1), header.Required(2));
            if (type == DictionaryPage) _values.ReadDictionary(Unpack(codec, stored, length), header.Child(7)!.Required(1));
            if (type == DataPage) cells = cells[ReadFirstVersion(header.Child(5)!, Unpack(codec, stored, length), cells)..];
            if (type == SecondDataPage) cells = cells[ReadSecondVersion(header.Child(8)!, codec, stored, length, cells)..];
        }
    }

    /// <summary>A header does not say its own length.</summary>
    private ThriftStruct ReadHeader(ref long position)
    {
        for (long size = UsualHeaderBytes; ; size *= 8)
        {
            int available = checked((int)Math.Min(size, file.Length - position));
            var reader = new ByteReader(file.Bytes(position, available, ref _stored));
            try
            {
                ThriftStruct header = reader.Struct();
                position += available - reader.Rest.Length;
                return header;
            }
            catch (EndOfStreamException) when (available == size)
            {
                continue;
            }
        }
    }

    private ReadOnlySpan<byte> Unpack(int codec, ArraySegment<byte> stored, int length)
    {
        if (codec == PageCodec.Uncompressed || (length == 0 && stored.Count == 0)) return stored;
        Span<byte> page = Buffers.Sized(ref _page, length);
        PageCodec.Unpack(codec, stored, page);
        return page;
    }

    /// <summary>The levels, which say which rows have a value, are packed together with the values. Returns the number of rows.</summary>
    private int ReadFirstVersion(ThriftStruct header, ReadOnlySpan<byte> page, Span<double> cells)
    {
        var reader = new ByteReader(page);
        cells = cells[..header.Required(1)];
        Span<int> levels = Levels(cells.Length);
        if (field.IsOptional && (ValueEncoding)header.Required(3) == ValueEncoding.BitPacked)
        {
            ReadOnlySpan<byte> bits = reader.Take((levels.Length + 7) / 8);
            for (int i = 0; i < levels.Length; i++) levels[i] = (bits[i >> 3] >> (7 - (i & 7))) & 1;
        }
        else if (field.IsOptional)
        {
            PackedIntegers.ReadRuns(reader.TakePrefixed(), 1, levels);
        }

        return Decode((ValueEncoding)header.Required(2), reader.Rest, levels, cells);
    }

    /// <summary>The levels come first, and are never compressed.</summary>
    private int ReadSecondVersion(ThriftStruct header, int codec, ArraySegment<byte> stored, int length, Span<double> cells)
    {
        (int definitions, int repetitions) = (header.Required(5), header.Required(6));
        cells = cells[..header.Required(1)];
        Span<int> levels = Levels(cells.Length);
        PackedIntegers.ReadRuns(stored.Slice(repetitions, definitions), 1, levels);
        if (header.Number(7) == 0) codec = PageCodec.Uncompressed;
        ReadOnlySpan<byte> values = Unpack(codec, stored[(repetitions + definitions)..], length - repetitions - definitions);
        return Decode((ValueEncoding)header.Required(4), values, levels, cells);
    }

    /// <summary>Empty if every row has a value.</summary>
    private Span<int> Levels(int rows) => !field.IsOptional ? [] : Buffers.Sized(ref _levels, rows);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Decode(ValueEncoding encoding, ReadOnlySpan<byte> bytes, ReadOnlySpan<int> levels, Span<double> cells)
    {
        int present = cells.Length - levels.Count(0);
        _values.Read(encoding, bytes, cells[..present]);
        for (int row = cells.Length - 1; row >= present; row--) cells[row] = levels[row] == 0 ? double.NaN : cells[--present];
        return cells.Length;
    }
}
