using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Lariat.Files;

/// <summary>Parquet's ways of packing whole numbers.</summary>
internal static class PackedIntegers
{
    /// <summary>Runs of one value, and groups of eight values of so many bits each: levels, truths and places in a dictionary.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ReadRuns(ReadOnlySpan<byte> bytes, int width, Span<int> values)
    {
        Damage.Unless(width <= 32);
        for (var reader = new ByteReader(bytes); !values.IsEmpty;)
        {
            long head = reader.Unsigned(), length = head >>> 1;
            Damage.Unless(length <= int.MaxValue);
            int count = (int)Math.Min((head & 1) == 0 ? length : 8 * length, values.Length);
            if ((head & 1) == 0)
            {
                values[..count].Fill((int)BitsAt(reader.Take((width + 7) / 8), 0, width));
            }
            else
            {
                // The last group's padding may be left out.
                ReadOnlySpan<byte> packed = reader.Rest;
                reader.Take(count < values.Length ? length * width : (((long)count * width) + 7) / 8);
                for (int k = 0; k < count; k++) values[k] = (int)BitsAt(packed, (long)k * width, width);
            }

            values = values[count..];
        }
    }

    /// <summary>Blocks of differences above their least. Sums wrap round, so narrower numbers are right in their low bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ReadDeltas(ref ByteReader reader, Span<long> values)
    {
        (long blockSize, long parts, long total, long last) = (reader.Unsigned(), reader.Unsigned(), reader.Unsigned(), reader.Signed());
        Damage.Unless(total == values.Length && parts > 0 && blockSize is > 0 and <= int.MaxValue && blockSize % (8 * Math.Min(parts, blockSize)) == 0);
        if (!values.IsEmpty) values[0] = last;
        for (int done = 1, partSize = (int)(blockSize / parts); done < values.Length;)
        {
            long least = reader.Signed();
            foreach (byte width in reader.Take(parts))
            {
                if (done == values.Length) break;
                Damage.Unless(width <= 64);
                int count = Math.Min(partSize, values.Length - done);
                ReadOnlySpan<byte> packed = reader.Rest;
                reader.Take(Math.Max(Math.Min((long)partSize * width / 8, packed.Length), (((long)count * width) + 7) / 8));
                for (int k = 0; k < count; k++) values[done++] = last += least + (long)BitsAt(packed, (long)k * width, width);
            }
        }
    }

    /// <summary>Up to 64 bits, the lowest first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong BitsAt(ReadOnlySpan<byte> bytes, long position, int width)
    {
        (int start, int shift) = ((int)(position >> 3), (int)(position & 7));
        return start + sizeof(ulong) <= bytes.Length && width <= 56
            ? (BinaryPrimitives.ReadUInt64LittleEndian(bytes[start..]) >> shift) & ((1UL << width) - 1) : WideBitsAt(bytes[start..], shift, width);
    }

    private static ulong WideBitsAt(ReadOnlySpan<byte> bytes, int shift, int width)
    {
        UInt128 bits = 0;
        for (int k = 0; 8 * k < shift + width; k++) bits |= (UInt128)bytes[k] << (8 * k);
        return (ulong)((bits >> shift) & ((UInt128.One << width) - 1));
    }
}
