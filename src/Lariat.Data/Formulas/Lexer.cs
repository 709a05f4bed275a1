using System.Text;

namespace Lariat.Data;

internal enum TokenKind
{
    End,
    Sign,
    Number,
    Word,
    Backticked,
    Quoted,
}

internal readonly record struct Token(TokenKind Kind, string Text, int Position);

/// <summary>Cuts a formula into tokens.</summary>
internal sealed class Lexer(string text)
{
    private const int ShownEachSide = 40;

    private int _position;

    public static bool IsPlainName(string name) =>
        name.Length > 0 && (char.IsLetter(name[0]) || (name is ['.', not (>= '0' and <= '9'), ..]))
            && name.All(IsNamePart) && name is not ("TRUE" or "FALSE" or "Inf");

    public static string Enclose(string value, char quote) => $"{quote}{value.Replace("\\", "\\\\").Replace($"{quote}", $"\\{quote}")}{quote}";

    /// <summary>An error that shows the formula with a mark under the place.</summary>
    public InputException Error(int position, string cause)
    {
        int start = Math.Max(0, position - ShownEachSide);
        string shown = text[start..Math.Min(text.Length, position + ShownEachSide)].ReplaceLineEndings(" ");
        return new(FormattableString.Invariant($"In the formula at character {position + 1}, {cause}.\n  {shown}\n  {new string(' ', position - start)}^"));
    }

    public Token Next()
    {
        while (_position < text.Length && char.IsWhiteSpace(text[_position])) _position++;
        int start = _position;
        ReadOnlySpan<char> rest = text.AsSpan(start);
        if (rest.IsEmpty) return new(TokenKind.End, "", start);
        if (rest[0] is '`' or '"' or '\'') return Enclosed(rest[0]);
        if (rest is [>= '0' and <= '9', ..] or ['.', >= '0' and <= '9', ..])
        {
            while (_position < text.Length
                && (IsNamePart(text[_position]) || (text[_position] is '+' or '-' && text[_position - 1] is 'e' or 'E'))) _position++;
            return new(TokenKind.Number, text[start.._position], start);
        }

        if (IsNamePart(rest[0]))
        {
            while (_position < text.Length && IsNamePart(text[_position])) _position++;
            return new(TokenKind.Word, text[start.._position], start);
        }

        _position += rest.StartsWith("%in%") ? 4 : rest.StartsWith("%/%") ? 3
            : rest is ['<' or '>' or '=' or '!', '=', ..] or ['%', '%', ..] or [':', ':', ..] ? 2 : "~+-*/:^(),=<>&|!".Contains(rest[0]) ? 1
            : throw Error(start, $"'{rest[0]}' has no meaning; a name that holds it goes in backticks");
        return new(TokenKind.Sign, text[start.._position], start);
    }

    private static bool IsNamePart(char character) =>
        char.IsLetterOrDigit(character) || character is '.' or '_' || char.GetUnicodeCategory(character) == System.Globalization.UnicodeCategory.NonSpacingMark;

    private Token Enclosed(char quote)
    {
        int start = _position++;
        var value = new StringBuilder();
        for (; _position < text.Length && text[_position] != quote; _position++)
            value.Append(text[text[_position] == '\\' && _position + 1 < text.Length ? ++_position : _position]);
        if (_position++ >= text.Length) throw Error(start, $"this {quote} is never closed");
        return new(quote == '`' ? TokenKind.Backticked : TokenKind.Quoted, value.ToString(), start);
    }
}
