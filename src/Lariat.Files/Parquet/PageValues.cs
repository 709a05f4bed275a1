using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lariat.Files;

internal enum ValueEncoding
{
    Plain = 0,
    PlainDictionary = 2,
    Runs = 3,
    BitPacked = 4,
    DeltaIntegers = 5,
    DeltaLengths = 6,
    DeltaPrefixes = 7,
    Dictionary = 8,
    ByteStreams = 9,
}

/// <summary>Decodes the values of a column's pages, in each of Parquet's encodings.</summary>
internal sealed class PageValues(ParquetField field, Words words)
{
    private double[] _dictionary = [];
    private int[] _indices = [];
    private long[] _integers = [];
    private byte[] _bytes = [];

    public void ReadDictionary(ReadOnlySpan<byte> bytes, int count)
    {
        Damage.Unless(count <= 8L * bytes.Length);
        ReadPlain(bytes, _dictionary = new double[count]);
    }

    public void Read(ValueEncoding encoding, ReadOnlySpan<byte> bytes, Span<double> values)
    {
        if (values.IsEmpty) return;
        switch (encoding, field.Type)
        {
            case (ValueEncoding.Plain, _):
                ReadPlain(bytes, values);
                break;
            case (ValueEncoding.PlainDictionary or ValueEncoding.Dictionary, _):
                LookUp(bytes[1..], bytes[0], _dictionary, values);
                break;
            case (ValueEncoding.Runs, PhysicalType.Boolean):
                LookUp(new ByteReader(bytes).TakePrefixed(), 1, Truths(), values);
                break;
            case (ValueEncoding.DeltaIntegers, PhysicalType.Int32 or PhysicalType.Int64):
                ReadDeltas(new(bytes), values);
                break;
            case (ValueEncoding.DeltaLengths or ValueEncoding.DeltaPrefixes, PhysicalType.ByteArray or PhysicalType.FixedBytes):
                ReadArrays(new(bytes), encoding == ValueEncoding.DeltaPrefixes, values);
                break;
            case (ValueEncoding.ByteStreams, not (PhysicalType.Boolean or PhysicalType.ByteArray)):
                ReadPlain(Interleave(bytes, values.Length), values);
                break;
            default:
                throw new InvalidDataException($"its encoding, number {(int)encoding}, is not known.");
        }
    }

    private double[] Truths() => [words.CodeOf("FALSE"), words.CodeOf("TRUE")];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadPlain(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        var reader = new ByteReader(bytes);
        bytes = reader.Take((long)values.Length * field.Width);
        switch (field.Type)
        {
            case PhysicalType.Double:
                MemoryMarshal.Cast<byte, double>(bytes).CopyTo(values);
                break;
            case PhysicalType.Float:
                ReadOnlySpan<float> singles = MemoryMarshal.Cast<byte, float>(bytes);
                for (int i = 0; i < values.Length; i++) values[i] = singles[i];
                break;
            case PhysicalType.Int32:
                ReadOnlySpan<int> narrow = MemoryMarshal.Cast<byte, int>(bytes);
                for (int i = 0; i < values.Length; i++) values[i] = field.FromInteger(narrow[i]);
                break;
            case PhysicalType.Int64:
                ReadOnlySpan<long> wide = MemoryMarshal.Cast<byte, long>(bytes);
                for (int i = 0; i < values.Length; i++) values[i] = field.FromInteger(wide[i]);
                break;
            case PhysicalType.Boolean:
                double[] truths = Truths();
                for (int i = 0; i < values.Length; i++) values[i] = truths[(reader.Rest[i >> 3] >> (i & 7)) & 1];
                break;
            default:
                for (int i = 0; i < values.Length; i++)
                    values[i] = field.FromBytes(field.Type == PhysicalType.ByteArray ? reader.TakePrefixed()
                        : bytes.Slice(i * field.Width, field.Width), words);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LookUp(ReadOnlySpan<byte> runs, int width, double[] entries, Span<double> values)
    {
        Span<int> indices = Buffers.Sized(ref _indices, values.Length);
        PackedIntegers.ReadRuns(runs, width, indices);
        for (int i = 0; i < values.Length; i++) values[i] = entries[indices[i]];
    }

    private void ReadDeltas(ByteReader reader, Span<double> values)
    {
        Span<long> integers = Buffers.Sized(ref _integers, values.Length);
        PackedIntegers.ReadDeltas(ref reader, integers);
        for (int i = 0; i < values.Length; i++) values[i] = field.FromInteger(integers[i]);
    }

    /// <summary>Each value is some first bytes of the one before, which may end inside a character, and then bytes of its own.</summary>
    private void ReadArrays(ByteReader reader, bool hasPrefixes, Span<double> values)
    {
        Span<long> both = Buffers.Sized(ref _integers, checked(2 * values.Length)), prefixes = both[..values.Length], lengths = both[values.Length..];
        if (hasPrefixes) PackedIntegers.ReadDeltas(ref reader, prefixes);
        else prefixes.Clear();
        PackedIntegers.ReadDeltas(ref reader, lengths);
        Span<byte> value = Buffers.Sized(ref _bytes, reader.Rest.Length);
        for (int i = 0, length = 0; i < values.Length; i++)
        {
            (int kept, int added) = ((int)prefixes[i], (int)lengths[i]);
            Damage.Unless(kept <= length);
            reader.Take(added).CopyTo(value[kept..]);
            values[i] = field.FromBytes(value[..(length = kept + added)], words);
        }
    }

    /// <summary>The first bytes of all the values come first, then all the second ones, and so on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<byte> Interleave(ReadOnlySpan<byte> streams, int count)
    {
        int width = field.Width;
        Damage.Unless(streams.Length == (long)count * width);
        Span<byte> plain = Buffers.Sized(ref _bytes, streams.Length);
        for (int k = 0; k < width; k++)
        {
            for (int i = 0; i < count; i++) plain[(i * width) + k] = streams[(k * count) + i];
        }

        return plain;
    }
}
