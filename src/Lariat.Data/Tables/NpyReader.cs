using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Lariat.Data;

/// <summary>Reads a float64 matrix in NumPy's format into one array, which a design can then use without a copy.</summary>
internal static partial class NpyReader
{
    private const int LongestHeader = 1 << 16;
    private const int BlockEntries = 1 << 17;

    public static Table Read(Stream stream, string name)
    {
        string header = ReadHeader(stream, name);
        Match type = Type().Match(header), order = Order().Match(header), shape = Shape().Match(header);
        Require.That(type.Success && order.Success, $"The header of {name} is damaged.");
        Require.That(type.Groups[1].Value is "<f8" or ">f8",
            $"{name} holds {Require.Quote(type.Groups[1].Value)} values; save it as float64, with astype('float64').");
        Require.That(shape.Success, $"{name} must hold a matrix: an array of two dimensions.");
        long rows = long.Parse(shape.Groups[1].Value, CultureInfo.InvariantCulture), columns = long.Parse(shape.Groups[2].Value, CultureInfo.InvariantCulture);
        Require.That(columns is > 0 and <= Limits.Columns, $"{name} has {columns:N0} columns, but must have between 1 and {Limits.Columns:N0}.");

        // The length of a zipped or piped file is not known, so that is read before its header is believed.
        if (!stream.CanSeek) stream = Buffered(stream);
        long held = stream.Length - stream.Position;
        Require.That(8.0 * rows * columns == held,
            $"The header of {name} promises {rows:N0} × {columns:N0} numbers, but the file holds {held / 8:N0}; "
            + $"it is {(8.0 * rows * columns > held ? "cut short" : "damaged")}.");
        Limits.CheckEntries(rows, columns, name);

        double[] values = ReadValues(stream, (int)rows, (int)columns, order.Groups[1].Value == "True", type.Groups[1].Value[0] == '<');
        return Table.Numbered([.. Enumerable.Range(0, (int)columns).Select(j =>
            new TableColumn(Table.NumberedName(j), values.AsMemory(j * (int)rows, (int)rows)))], new(name, "row"));
    }

    private static string ReadHeader(Stream stream, string name)
    {
        Span<byte> start = stackalloc byte[12];
        start.Clear();
        Require.That(stream.ReadAtLeast(start[..8], 8, throwOnEndOfStream: false) == 8
            && start is [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', ..], $"{name} is not a NumPy file.");
        Require.That(start[6] is >= 1 and <= 3, $"{name} has NumPy format version {start[6]}, but only 1 to 3 are known.");
        stream.ReadExactly(start.Slice(8, start[6] == 1 ? 2 : 4));
        int length = BinaryPrimitives.ReadInt32LittleEndian(start[8..]);
        Require.That(length is > 0 and <= LongestHeader, $"The header of {name} is damaged.");
        byte[] header = new byte[length];
        stream.ReadExactly(header);
        return Encoding.Latin1.GetString(header);
    }

    private static MemoryStream Buffered(Stream stream)
    {
        var copy = new MemoryStream();
        stream.CopyTo(copy);
        copy.Position = 0;
        return copy;
    }

    private static double[] ReadValues(Stream stream, int rows, int columns, bool byColumns, bool littleEndian)
    {
        double[] values = GC.AllocateUninitializedArray<double>(rows * columns), buffer = new double[byColumns ? 0 : Math.Max(BlockEntries, columns)];
        for (int done = 0, count; done < values.Length; done += count)
        {
            count = Math.Min(byColumns ? BlockEntries : buffer.Length / columns * columns, values.Length - done);
            Span<double> block = byColumns ? values.AsSpan(done, count) : buffer.AsSpan(0, count);
            stream.ReadExactly(MemoryMarshal.AsBytes(block));
            if (littleEndian != BitConverter.IsLittleEndian)
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<double, long>(block), MemoryMarshal.Cast<double, long>(block));
            if (!byColumns)
                MatrixView.RowMajor(block, count / columns, columns)
                    .CopyTo(MatrixSpan.ColumnMajor(values, rows, columns).Slice(done / columns, 0, count / columns, columns));
        }

        return values;
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"\[]([^'"]*)""")]
    private static partial Regex Type();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex Order();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*([0-9]{1,18})L?\s*,\s*([0-9]{1,18})L?[\s,]*\)""")]
    private static partial Regex Shape();
}
