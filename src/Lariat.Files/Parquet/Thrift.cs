using System.Text;

namespace Lariat.Files;

/// <summary>A struct in Thrift's compact protocol, in which Parquet keeps its metadata: its fields by their numbers.</summary>
internal sealed class ThriftStruct : Dictionary<int, object>
{
    public long? Number(int field) => this.GetValueOrDefault(field) as long?;

    public int Required(int field) => checked((int)(long)this[field]);

    public string? Text(int field) => this.GetValueOrDefault(field) is byte[] bytes ? Encoding.UTF8.GetString(bytes) : null;

    public ThriftStruct? Child(int field) => this.GetValueOrDefault(field) as ThriftStruct;

    public ThriftStruct[] Children(int field) => [.. (this.GetValueOrDefault(field) as object[] ?? []).Cast<ThriftStruct>()];
}

/// <summary>Reads bytes in order, with the whole numbers of varying length that Thrift and Parquet's encodings share.</summary>
internal ref struct ByteReader(ReadOnlySpan<byte> bytes)
{
    private const int DeepestStruct = 32;

    private enum Kind
    {
        Stop,
        True,
        False,
        Byte,
        Int16,
        Int32,
        Int64,
        Double,
        Binary,
        List,
        Set,
        Map,
        Struct,
    }

    public ReadOnlySpan<byte> Rest { get; private set; } = bytes;

    /// <exception cref="EndOfStreamException">There are not so many.</exception>
    public ReadOnlySpan<byte> Take(long count)
    {
        if ((ulong)count > (ulong)Rest.Length) throw new EndOfStreamException("it is damaged or cut short.");
        ReadOnlySpan<byte> taken = Rest[..(int)count];
        Rest = Rest[(int)count..];
        return taken;
    }

    /// <summary>Bytes after their number, which takes four.</summary>
    public ReadOnlySpan<byte> TakePrefixed() => Take(System.Buffers.Binary.BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int))));

    public long Unsigned()
    {
        long value = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte next = Take(1)[0];
            Damage.Unless(shift < 64);
            value |= (long)(next & 0x7F) << shift;
            if (next < 0x80) return value;
        }
    }

    /// <summary>In zigzag form.</summary>
    public long Signed() => Unsigned() is var folded ? (folded >>> 1) ^ -(folded & 1) : 0;

    /// <summary>Numbers and truths come as longs.</summary>
    public ThriftStruct Struct(int depth = 0)
    {
        Damage.Unless(depth < DeepestStruct);
        var fields = new ThriftStruct();
        for (int field = 0, head; (Kind)((head = Take(1)[0]) & 15) != Kind.Stop;)
        {
            field = head >> 4 == 0 ? (int)Signed() : field + (head >> 4);
            fields[field] = (Kind)(head & 15) is Kind.True or Kind.False ? (Kind)(head & 15) == Kind.True ? 1L : 0L : Value((Kind)(head & 15), depth);
        }

        return fields;
    }

    private object Value(Kind kind, int depth) => kind switch
    {
        Kind.True or Kind.False or Kind.Byte => (long)(sbyte)Take(1)[0],
        Kind.Int16 or Kind.Int32 or Kind.Int64 => Signed(),
        Kind.Double => Take(sizeof(double)).ToArray(),
        Kind.Binary => Take(Unsigned()).ToArray(),
        Kind.List or Kind.Set => Items(depth + 1),
        Kind.Struct => Struct(depth + 1),
        _ => throw new InvalidDataException("it is damaged."),
    };

    private object[] Items(int depth)
    {
        int head = Take(1)[0];
        long count = head >> 4 == 15 ? Unsigned() : head >> 4;
        Damage.Unless(depth < DeepestStruct);
        if ((ulong)count > (ulong)Rest.Length) Take(count);
        object[] items = new object[count];
        for (int k = 0; k < items.Length; k++) items[k] = Value((Kind)(head & 15), depth);
        return items;
    }
}
