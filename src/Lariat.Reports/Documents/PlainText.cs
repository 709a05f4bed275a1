namespace Lariat.Reports;

internal static class PlainText
{
    /// <summary>A user's text with anything that a terminal would act on made visible.</summary>
    public static string Harmless(string text, bool keepLines = false) =>
        string.Concat(text.Select(character => IsActive(character) && !(keepLines && character == '\n') ? $"\\u{(int)character:x4}" : $"{character}"));

    private static bool IsActive(char character) => char.IsControl(character) || character is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
