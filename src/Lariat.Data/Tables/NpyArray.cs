using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Lariat.Data;

/// <summary>An array in NumPy's format, whose header has been read and whose numbers, of any real type, come as doubles.</summary>
internal sealed partial class NpyArray
{
    private const int LongestHeader = 1 << 16;
    private const int BlockBytes = 1 << 18;

    private readonly Stream _stream;
    private readonly string _name;
    private readonly string _type;
    private byte[]? _block;

    public NpyArray(Stream stream, string name)
    {
        string header = ReadHeader(stream, name);
        Match type = Type().Match(header), order = Order().Match(header), shape = Sizes().Match(header);
        Require.That(type.Success && order.Success && shape.Success, $"The header of {name} is damaged.");
        (_stream, _name, _type, IsByColumns) = (stream, name, type.Groups[1].Value, order.Groups[1].Value == "True");
        Shape = [.. shape.Groups[1].Captures.Select(size => long.Parse(size.ValueSpan, CultureInfo.InvariantCulture))];
    }

    public long[] Shape { get; }

    public bool IsByColumns { get; }

    /// <summary>Whole numbers count as doubles.</summary>
    public int FloatBytes => _type is [_, 'f', _] ? ItemBytes : sizeof(double);

    private int ItemBytes => _type is ['<' or '>' or '|' or '=', .. "f2" or "f4" or "f8" or "b1" or ['i' or 'u', '1' or '2' or '4' or '8']] ? _type[2] - '0'
        : throw new InputException($"{_name} holds {Require.Quote(_type)} values, but must hold real numbers; save it with astype('float64').");

    /// <summary>The number of entries, which the file's length must bear out where that is known, and memory must hold.</summary>
    public int Count()
    {
        double count = Shape.Aggregate(1.0, (product, size) => product * size), bytes = count * ItemBytes;
        long? held = _stream.CanSeek ? _stream.Length - _stream.Position : null;
        Require.That(held is null || held == bytes,
            $"The header of {_name} promises {count:N0} numbers, but the file holds {held / ItemBytes:N0}; it is {(bytes > held ? "cut short" : "damaged")}.");
        Limits.CheckEntries(Shape is [long rows, ..] ? rows : 1, Shape is [_, long columns] ? columns : 1, _name);
        return Shape.Length <= 2 ? (int)count : throw new InputException($"{_name} has {Shape.Length} dimensions.");
    }

    /// <summary>All the entries.</summary>
    public double[] ReadAll()
    {
        double[] values = GC.AllocateUninitializedArray<double>(Count());
        Read(values);
        RequireEnd();
        return values;
    }

    /// <summary>The text of an array that holds one short word.</summary>
    public string ReadWord()
    {
        byte[] bytes = new byte[64];
        return Encoding.ASCII.GetString(bytes, 0, _stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)).Replace("\0", "");
    }

    /// <summary>The next entries.</summary>
    public void Read(Span<double> values)
    {
        for (int size = ItemBytes, count; !values.IsEmpty; values = values[count..])
        {
            count = Math.Min(BlockBytes / size, values.Length);
            Span<byte> bytes = size == sizeof(double) ? MemoryMarshal.AsBytes(values[..count]) : (_block ??= new byte[BlockBytes]).AsSpan(0, count * size);
            Require.That(_stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length,
                $"{_name} is cut short: it holds fewer numbers than its header promises.");
            for (int at = 0; _type[0] == (BitConverter.IsLittleEndian ? '>' : '<') && at < bytes.Length; at += size) bytes.Slice(at, size).Reverse();
            Widen(bytes, values);
        }
    }

    public void RequireEnd() => Require.That(_stream.ReadByte() < 0, $"{_name} is damaged: it holds more numbers than its header promises.");

    private static void Widen<T>(ReadOnlySpan<byte> bytes, Span<double> values) where T : struct, INumberBase<T>
    {
        ReadOnlySpan<T> items = MemoryMarshal.Cast<byte, T>(bytes);
        for (int i = 0; i < items.Length; i++) values[i] = double.CreateTruncating(items[i]);
    }

    private static string ReadHeader(Stream stream, string name)
    {
        Span<byte> start = stackalloc byte[12];
        start.Clear();
        Require.That(stream.ReadAtLeast(start[..8], 8, throwOnEndOfStream: false) == 8 && start[0] == 0x93 && start[1..].StartsWith("NUMPY"u8),
            $"{name} is not a NumPy file.");
        Require.That(start[6] is >= 1 and <= 3, $"{name} has NumPy format version {start[6]}, but only 1 to 3 are known.");
        stream.ReadExactly(start.Slice(8, start[6] == 1 ? 2 : 4));
        int length = System.Buffers.Binary.BinaryPrimitives.ReadInt32LittleEndian(start[8..]);
        Require.That(length is > 0 and <= LongestHeader, $"The header of {name} is damaged.");
        byte[] header = new byte[length];
        stream.ReadExactly(header);
        return Encoding.Latin1.GetString(header);
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"\[]([^'"]*)""")]
    private static partial Regex Type();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex Order();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*(?:(?>([0-9]{1,18}))L?\s*(?:,\s*|(?=\))))*\)""")]
    private static partial Regex Sizes();

    /// <summary>Doubles are already in place.</summary>
    private void Widen(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        Action<ReadOnlySpan<byte>, Span<double>>? widen = _type[1..] switch
        {
            "f2" => Widen<Half>,
            "f4" => Widen<float>,
            "i1" => Widen<sbyte>,
            "i2" => Widen<short>,
            "i4" => Widen<int>,
            "i8" => Widen<long>,
            "u1" or "b1" => Widen<byte>,
            "u2" => Widen<ushort>,
            "u4" => Widen<uint>,
            "u8" => Widen<ulong>,
            _ => null,
        };
        widen?.Invoke(bytes, values);
    }
}
