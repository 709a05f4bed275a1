using System.Text;

namespace Lariat.Reports;

/// <summary>Keeps a user's text from being taken for commands.</summary>
internal static class PlainText
{
    /// <summary>The text with anything that a terminal would act on made visible.</summary>
    public static string Harmless(string text, bool keepLines = false)
    {
        var harmless = new StringBuilder(text.Length);
        foreach (char character in text)
        {
            if (IsActive(character) && !(keepLines && character == '\n')) harmless.Append($"\\u{(int)character:x4}");
            else harmless.Append(character);
        }

        return harmless.ToString();
    }

    // The separators of lines and paragraphs, and the marks that turn the direction of all that follows, are not classed as controls.
    private static bool IsActive(char character) => char.IsControl(character) || character is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
