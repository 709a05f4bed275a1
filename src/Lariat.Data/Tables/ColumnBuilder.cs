using System.Runtime.CompilerServices;

namespace Lariat.Data;

/// <summary>Collects one column's cells, and decides at the end whether they are numbers, dates or text.</summary>
internal sealed class ColumnBuilder(string name, Numerals numerals, TableOptions options, Sentinels sentinels)
{
    // A word is stored among the numbers as a NaN that carries its index, so that a cell takes 8 bytes whatever it holds.
    private const long WordTag = 0x7FFC_0000_0000_0000;
    // More whole numbers than this among quoted words are measurements with stray words, not levels.
    private const int MostQuotedNumbers = 20;

    private static readonly string[] UsualMissing = ["NA", "N/A", "NaN", "null", "#N/A", "<NA>"];

    private readonly string[] _missing = options.MissingValues is null ? UsualMissing : [.. options.MissingValues];
    private readonly bool _hasOwnMissing = options.MissingValues is not null;
    private double[] _cells = [];
    private int _count;
    private Dictionary<string, int>? _words;
    private Dictionary<double, string>? _spellings;
    private string? _clash;

    /// <summary>A good guess at the number of rows spares the copies that growing would take.</summary>
    public int ExpectedRows { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        if (_count == _cells.Length) Grow(_count + 1);
        _cells[_count++] = value;
    }

    /// <summary>Adds the cell if it is a short number whose spelling cannot matter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAddShort(ReadOnlySpan<char> text)
    {
        if (_hasOwnMissing || WatchesSpelling || !numerals.TryParseShort(text, out double number)) return false;
        Add(number);
        return true;
    }

    /// <summary>Whether it wants to see how even plain numbers are spelt, because they may turn out to be labels.</summary>
    public bool WatchesSpelling => HoldsWords || _words is not null;

    /// <summary>Whether the first rows show words in this column.</summary>
    public bool HoldsWords { get; set; }

    /// <summary>Whether the first rows quote this column's cells but not other numbers, as R does a factor's.</summary>
    public bool IsQuoted { get; init; }

    /// <inheritdoc cref="TableColumn.IsIndex"/>
    public bool IsIndex { get; init; }

    /// <summary>Moves the cells of a builder of later rows to the end of this one.</summary>
    public void Take(ColumnBuilder later)
    {
        Span<double> cells = later._cells.AsSpan(0, later._count);
        if (later._words is { } words)
        {
            double[] renumbered = Array.ConvertAll(InOrder(words), word => Word(word));
            foreach (ref double cell in cells) cell = WordIndex(cell) is >= 0 and int index ? renumbered[index] : cell;
        }

        foreach ((double number, string spelling) in later._spellings ?? []) NoteSpelling(number, spelling);
        _clash ??= later._clash;
        if ((long)_count + cells.Length > _cells.Length) Grow(_count + cells.Length);
        cells.CopyTo(_cells.AsSpan(_count));
        _count += cells.Length;
        later.Clear();
    }

    /// <summary>Forgets the cells, but keeps their memory.</summary>
    public void Clear() => (_count, _words, _spellings, _clash) = (0, null, null, null);

    /// <summary>The text must be trimmed.</summary>
    public void Add(ReadOnlySpan<char> text)
    {
        if ((_hasOwnMissing && IsMissing(text)) || !numerals.TryParse(text, out double value)) value = Word(text);
        else if (sentinels.Contains(value)) value = double.NaN;
        else if (WatchesSpelling) NoteSpelling(value, text);
        Add(value);
    }

    /// <summary>Gives the cells up and starts again.</summary>
    public TableColumn Build()
    {
        if (_words is not null || _count < 0.9 * _cells.Length) Resize(_count);
        TableColumn column = _words is null ? new(name, _cells.AsMemory(0, _count))
            : Interpret(_cells, [.. InOrder(_words)]);
        column.IsIndex = IsIndex;
        (_cells, _count, _words) = ([], 0, null);
        return column;
    }

    private static string[] InOrder(Dictionary<string, int> words)
    {
        string[] ordered = new string[words.Count];
        foreach ((string word, int index) in words) ordered[index] = word;
        return ordered;
    }

    private void NoteSpelling(double number, ReadOnlySpan<char> text)
    {
        if (_clash is not null) return;
        if ((_spellings ??= []).TryGetValue(number, out string? earlier))
            _clash = text.SequenceEqual(earlier) ? null : $"'{earlier}' and {Require.Quote(text)}";
        else if (_spellings.Count < Limits.FactorLevels) _spellings[number] = text.ToString();
    }

    private void Grow(int needed) => Resize((int)Math.Min(Math.Max(needed, ExpectedRows > _count ? ExpectedRows : 16 + (1.5 * _count)), Array.MaxLength));

    private void Resize(int length)
    {
        double[] cells = GC.AllocateUninitializedArray<double>(length);
        _cells.AsSpan(0, _count).CopyTo(cells);
        _cells = cells;
    }

    private static int WordIndex(double cell) => (BitConverter.DoubleToInt64Bits(cell) & ~0xFFFF_FFFFL) == WordTag
        ? (int)BitConverter.DoubleToInt64Bits(cell) : -1;

    private bool IsMissing(ReadOnlySpan<char> text)
    {
        foreach (string spelling in _missing)
        {
            if (text.Equals(spelling, _hasOwnMissing ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase)) return true;
        }

        return text.IsEmpty;
    }

    private double Word(ReadOnlySpan<char> text)
    {
        if (IsMissing(text)) return double.NaN;
        Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> words = (_words ??= []).GetAlternateLookup<ReadOnlySpan<char>>();
        if (!words.TryGetValue(text, out int index)) words[text] = index = _words.Count;
        return BitConverter.Int64BitsToDouble(WordTag | (uint)index);
    }

    private TableColumn Interpret(double[] cells, List<string> words)
    {
        int numbers = cells.Count(cell => !double.IsNaN(cell)), wordCells = cells.Count(cell => WordIndex(cell) >= 0), wordCount = words.Count;
        (int culprit, string cause) = (-1, "");
        if (numbers == 0 && 2 * words.Count(Dates.LooksLikeOne) > wordCount && Dates.TryRead(words, options.DayFirst, out culprit, out cause) is { } days)
            return new(name, Array.ConvertAll(cells, cell => WordIndex(cell) < 0 ? double.NaN : days[WordIndex(cell)]));

        var numberCodes = new Dictionary<double, int>();
        int[] codes = Array.ConvertAll(cells, cell => double.IsNaN(cell) ? WordIndex(cell) : CodeOf(cell));
        bool areLevels = IsQuoted && numberCodes.Count <= MostQuotedNumbers && numberCodes.Keys.All(double.IsInteger);
        bool mostlyNumbers = numbers > wordCells || numberCodes.Count > Math.Max(2, wordCount);
        if (culprit < 0) (culprit, cause) = Diagnose(words[..wordCount], mostlyNumbers && !areLevels);
        string? stray = mostlyNumbers && culprit < 0 ? words[..wordCount].Find(word => !word.Any(char.IsAsciiDigit)) : null;
        string? caution = stray is null ? null : $"{Require.Quote(stray)} is among quoted numbers, so they are all levels";
        (int, string)? doubt = culprit < 0 ? null : (Array.IndexOf(codes, culprit), $"{Require.Quote(words[culprit])} {cause}");
        return new(name, codes, words) { Doubt = doubt, Clash = _clash, Spellings = _spellings, Caution = caution };

        int CodeOf(double number)
        {
            if (numberCodes.TryAdd(number, words.Count)) words.Add(Require.Spell(number));
            return numberCodes[number];
        }
    }

    private static (int Word, string Cause) Diagnose(List<string> words, bool mostlyNumbers)
    {
        int word = words.FindIndex(text => !Numerals.IsNumeral(text));
        if (word < 0) return (0, "could be read with a decimal point or a decimal comma; say which with TableOptions.DecimalMark");
        if (2 * words.Count(Numerals.IsDecorated) > words.Count)
            return (words.FindIndex(Numerals.IsDecorated), "is a number with a sign or a unit; save the column as plain numbers");
        return (mostlyNumbers ? word : -1,
            "is not a number, unlike other cells; mend it, or list it with any other spellings of a missing cell, such as NA, in TableOptions.MissingValues");
    }
}
