using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using csFastFloat;

namespace Lariat.Data;

/// <summary>Reads numbers as people write them, with a decimal point or a decimal comma.</summary>
internal sealed partial class Numerals(char decimalMark, bool isSettled)
{
    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];

    /// <summary>Where a point is the decimal mark.</summary>
    public static Numerals Point { get; } = new('.', true);

    /// <summary>Where a comma is.</summary>
    public static Numerals Comma { get; } = new(',', true);

    /// <summary>Whether the text is a number under some convention.</summary>
    public static bool IsNumeral(string text) => Point.TryParse(text, out _) || Comma.TryParse(text, out _);

    /// <summary>Whether the text is a number with a currency or a per cent sign, or in an accountant's brackets.</summary>
    public static bool IsDecorated(string text) => text.Length < 40 && Decorated().IsMatch(text);

    public static bool TryParsePlain(ReadOnlySpan<char> text, out double value, char mark = '.')
    {
        value = 0;
        return !text.IsEmpty && (char.IsAsciiDigit(text[^1]) || (text[^1] == mark && text.Length > 1))
            && FastDoubleParser.TryParseDouble(text, out int used, out value, NumberStyles.Float, mark) && used == text.Length;
    }

    /// <summary>Reads up to 15 digits with a sign and a decimal mark. They and the power of ten are exact, so one division rounds correctly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryParseShort(ReadOnlySpan<char> text, out double value)
    {
        (long digits, int mark) = (0, -1);
        value = 0;
        if (text.IsEmpty) return false;

        // Signs come at random, so a branch on them would often be mispredicted.
        int minus = text[0] == '-' ? 1 : 0;
        text = text[minus..];
        if (text.Length is 0 or > 15 || decimalMark == ';') return false;
        for (int i = 0; i < text.Length; i++)
        {
            uint digit = (uint)(text[i] - '0');
            if (digit <= 9) digits = (10 * digits) + digit;
            else if (text[i] == decimalMark && mark < 0 && text.Length > 1) mark = i;
            else return false;
        }

        value = (mark < 0 ? digits : digits / PowersOfTen[text.Length - 1 - mark]) * (1 - (2 * minus));
        return true;
    }

    public bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        if (decimalMark != ';') return TryParsePlain(text, out value, decimalMark) || TryParseGrouped(text, decimalMark, out value);
        return (TryParsePlain(text, out value) && !IsGrouped(text)) || TryParseGrouped(text, '.', out value);
    }

    private bool TryParseGrouped(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = text is "Inf" or "inf" or "+Inf" or "Infinity" ? double.PositiveInfinity
            : text is "-Inf" or "-inf" or "-Infinity" ? double.NegativeInfinity : 0;
        if (value != 0) return true;
        if (text.Length is < 2 or > 64 || !char.IsAsciiDigit(text[^1])) return false;

        int end = text.IndexOf(mark) is >= 0 and int at ? at : text.Length, length = 0;
        ReadOnlySpan<char> whole = text[..end];
        bool grouped = IsGrouped(whole);
        if (grouped ? !isSettled && end == text.Length && whole.Count('.') + whole.Count(',') == 1 : text[0] != '−') return false;
        Span<char> plain = stackalloc char[text.Length];
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] is '-' or '−') plain[length++] = '-';
            else if (!grouped || i >= end || char.IsAsciiDigit(text[i])) plain[length++] = text[i];
        }

        return TryParsePlain(plain[..length], out value, mark);
    }

    /// <summary>Whether it is a whole number in groups of three digits, or in India's twos and a three. Every file's sample asks this.</summary>
    internal static bool IsGrouped(ReadOnlySpan<char> text)
    {
        if (text is ['-' or '+' or '−', ..]) text = text[1..];
        return text is [>= '1' and <= '9', .., '.' or ',' or '\'' or '’' or ' ' or '\u00A0' or '\u202F' or '\u2009', _, _, _]
            && (HasGroups(text, 3) || (text[^4] == ',' && HasGroups(text, 2)));
    }

    /// <summary>Counting from the end: three digits, and then the mark that stands before them and so many digits, in turn.</summary>
    private static bool HasGroups(ReadOnlySpan<char> text, int size)
    {
        for (int back = 1; back <= text.Length; back++)
        {
            bool isMark = back >= 4 && (back - 4) % (size + 1) == 0;
            if (isMark ? text[^back] != text[^4] : !char.IsAsciiDigit(text[^back])) return false;
        }

        return true;
    }

    [GeneratedRegex(@"^([-+]?\p{Sc}\s?-?[0-9][0-9., ]*|[-+]?[0-9][0-9., ]*\s?(\p{Sc}|%)|\(\p{Sc}?[0-9][0-9.,]*\))$")]
    private static partial Regex Decorated();
}
