namespace Lariat.Data;

/// <summary>
/// A number, a label or nothing, as a cell of a table is. It is made implicitly and without allocating. The default, NaN, null and blank text are
/// missing; a Boolean is the label TRUE or FALSE, and a date is days since 1970.
/// </summary>
public readonly record struct Cell
{
    private const long NaNBits = unchecked((long)0xFFF8_0000_0000_0000);

    private const long InfinityBits = 0x7FF0_0000_0000_0000;

    // Held relative to NaN, so that the default is missing rather than zero.
    private readonly long _bits;

    private Cell(double number, string? label) => (_bits, Label) = (BitConverter.DoubleToInt64Bits(number) ^ NaNBits, label);

    /// <summary>NaN for text other than a Boolean's, which is 1 or 0.</summary>
    internal double Number => BitConverter.Int64BitsToDouble(_bits ^ NaNBits);

    internal string? Label { get; }

    internal bool IsMissing => Label is null && ((_bits ^ NaNBits) & long.MaxValue) > InfinityBits;

    /// <summary>A field at a time: the runtime copies a whole one through a slow helper, since it holds a reference.</summary>
    internal static void Copy(Cell cell, out Cell target) => target = new(cell.Number, cell.Label);

    /// <summary>A number.</summary>
    public static implicit operator Cell(double number) => new(number, null);

    /// <summary>A number.</summary>
    public static implicit operator Cell(double? number) => number ?? double.NaN;

    /// <summary>A number.</summary>
    public static implicit operator Cell(long number) => (double)number;

    /// <summary>A number.</summary>
    public static implicit operator Cell(long? number) => (double?)number;

    /// <summary>A number.</summary>
    public static implicit operator Cell(decimal? number) => (double?)number;

    /// <summary>A label.</summary>
    public static implicit operator Cell(string? label) => string.IsNullOrWhiteSpace(label) ? default : new(double.NaN, label);

    /// <summary>TRUE or FALSE.</summary>
    public static implicit operator Cell(bool? truth) => truth is null ? default : truth.Value ? new(1, "TRUE") : new(0, "FALSE");

    /// <summary>Days since 1970, by the clock that it shows.</summary>
    public static implicit operator Cell(DateTime? time) => time is null ? default : (Cell)Dates.Days(time.Value);

    /// <summary>Days since 1970, in UTC.</summary>
    public static implicit operator Cell(DateTimeOffset? time) => time?.UtcDateTime;

    /// <summary>Days since 1970.</summary>
    public static implicit operator Cell(DateOnly? day) => day?.ToDateTime(default);

    /// <summary>Days.</summary>
    public static implicit operator Cell(TimeSpan? duration) => duration?.TotalDays;

    /// <summary>The label, the number, or NA.</summary>
    public override string ToString() => Label ?? (IsMissing ? "NA" : Require.Spell(Number));

    /// <summary>A value of any plain type, of which enumerations, characters and GUIDs are labels; null for another type.</summary>
    internal static Cell? Of(object? value) => value switch
    {
        null or DBNull => default(Cell),
        string or char or Enum or Guid => (Cell)value.ToString(),
        bool truth => (Cell)truth,
        DateTime time => (Cell)time,
        DateTimeOffset time => (Cell)time,
        DateOnly day => (Cell)day,
        TimeSpan duration => (Cell)duration,
        TimeOnly time => (Cell)time.ToTimeSpan(),
        Half half => (Cell)(double)half,
        IConvertible number => (Cell)number.ToDouble(System.Globalization.CultureInfo.InvariantCulture),
        _ => (Cell?)null,
    };
}
