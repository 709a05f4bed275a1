using System.Buffers.Binary;

namespace Lariat.Files;

internal enum PhysicalType
{
    Boolean,
    Int32,
    Int64,
    Int96,
    Float,
    Double,
    ByteArray,
    FixedBytes,
}

/// <summary>What a field's stored values stand for.</summary>
internal enum Meaning
{
    Number,
    Unsigned,
    Decimal,
    Days,
    Half,
    Interval,
    Text,
    Uuid,

    /// <summary>Text if every value is valid as that, and otherwise left out.</summary>
    Bytes,

    /// <summary>Something that is no cell, such as a geometry.</summary>
    Other,
}

/// <summary>A flat column in a Parquet file's schema, which turns its values into numbers, or into the codes of words.</summary>
internal sealed class ParquetField
{
    private const long JulianDayOf1970 = 2_440_588;

    private readonly int _scale;

    /// <param name="element">Its entry in the schema.</param>
    /// <param name="leaf">Its place among each row group's columns.</param>
    public ParquetField(ThriftStruct element, int leaf)
    {
        (Name, Leaf, Type, IsOptional) = (element.Text(4)!, leaf, (PhysicalType)element.Required(1), element.Number(3) == 1);
        Width = Type switch
        {
            PhysicalType.Int32 or PhysicalType.Float => 4,
            PhysicalType.Int64 or PhysicalType.Double => 8,
            PhysicalType.Int96 => 12,
            PhysicalType.FixedBytes => element.Required(2),
            _ => 0,
        };
        Damage.Unless(Enum.IsDefined(Type));
        _scale = (int)(element.Child(10)?.Child(5)?.Number(1) ?? element.Number(7) ?? 0);
        (Meaning, TicksPerDay) = (element.Child(10) is { } logical ? OfLogicalType(logical) : null) ?? OfConvertedType(element.Number(6));
    }

    public string Name { get; }

    public int Leaf { get; }

    public PhysicalType Type { get; }

    public bool IsOptional { get; }

    /// <summary>The bytes of a value, where that is fixed and whole.</summary>
    public int Width { get; }

    public Meaning Meaning { get; private set; }

    public double TicksPerDay { get; private set; }

    public bool IsText => Type == PhysicalType.Boolean || Meaning is Meaning.Text or Meaning.Uuid or Meaning.Bytes;

    /// <summary>For a plain whole number that the file's notes show to be a duration.</summary>
    public void CountDays(double ticksPerDay) => (Meaning, TicksPerDay) = (Meaning.Days, ticksPerDay);

    /// <summary>A 32-bit value may have any high bits.</summary>
    public double FromInteger(long value)
    {
        if (Meaning == Meaning.Unsigned) return Type == PhysicalType.Int32 ? (uint)value : (double)(ulong)value;
        if (Type == PhysicalType.Int32) value = (int)value;
        return Meaning == Meaning.Decimal ? Decimals.Of(value, _scale) : Meaning == Meaning.Days ? value / TicksPerDay : value;
    }

    public double FromBytes(ReadOnlySpan<byte> bytes, Words words) => (Type, Meaning) switch
    {
        (PhysicalType.Int96, _) => DaysOfInt96(bytes),
        (_, Meaning.Decimal) => Decimals.Of(bytes, isBigEndian: true, _scale),
        (_, Meaning.Half) => (double)BinaryPrimitives.ReadHalfLittleEndian(bytes),
        (_, Meaning.Interval) =>
            BinaryPrimitives.ReadUInt32LittleEndian(bytes) != 0 ? throw new InvalidDataException("it counts months, which have no fixed length.")
            : BinaryPrimitives.ReadUInt32LittleEndian(bytes[4..]) + (BinaryPrimitives.ReadUInt32LittleEndian(bytes[8..]) / Ticks.Milliseconds),
        (_, Meaning.Uuid) => words.CodeOf(new Guid(bytes, bigEndian: true).ToString()),
        _ => words.CodeOf(bytes),
    };

    /// <summary>The union's one field says which type it is. Null for one that is not known, which the older annotation may still describe.</summary>
    private static (Meaning, double)? OfLogicalType(ThriftStruct logical) => logical.Keys.FirstOrDefault() switch
    {
        1 or 4 or 12 => (Meaning.Text, 0),
        5 => (Meaning.Decimal, 0),
        6 => (Meaning.Days, 1),
        (7 or 8) and int time =>
            (Meaning.Days, logical.Child(time)!.Child(2)!.Keys.Single() switch { 1 => Ticks.Milliseconds, 2 => Ticks.Microseconds, _ => Ticks.Nanoseconds }),
        10 => (logical.Child(10)!.Number(2) == 1 ? Meaning.Number : Meaning.Unsigned, 0),
        13 or 16 or 17 or 18 => (Meaning.Other, 0),
        14 => (Meaning.Uuid, 0),
        15 => (Meaning.Half, 0),
        _ => null,
    };

    private (Meaning, double) OfConvertedType(long? converted) => converted switch
    {
        0 or 4 or 19 => (Meaning.Text, 0),
        5 => (Meaning.Decimal, 0),
        6 => (Meaning.Days, 1),
        7 or 9 => (Meaning.Days, Ticks.Milliseconds),
        8 or 10 => (Meaning.Days, Ticks.Microseconds),
        >= 11 and <= 14 => (Meaning.Unsigned, 0),
        20 => (Meaning.Other, 0),
        21 => (Meaning.Interval, 0),
        _ => (Type is PhysicalType.ByteArray or PhysicalType.FixedBytes ? Meaning.Bytes : Type == PhysicalType.Int96 ? Meaning.Days : Meaning.Number, 0),
    };

    /// <summary>Whole numbers and decimals count as doubles.</summary>
    public int FloatBytes => Meaning == Meaning.Half ? 2 : Type == PhysicalType.Float ? sizeof(float) : sizeof(double);

    /// <summary>Spark's count of microseconds wraps round for the last dates that it can hold, which then seem earlier than the first.</summary>
    private static double DaysOfInt96(ReadOnlySpan<byte> bytes)
    {
        const double Earliest = long.MinValue / Ticks.Microseconds;
        double days =
            BinaryPrimitives.ReadInt32LittleEndian(bytes[8..]) - JulianDayOf1970 + (BinaryPrimitives.ReadInt64LittleEndian(bytes) / Ticks.Nanoseconds);
        return days < Earliest ? days - (2 * Earliest) : days;
    }
}
