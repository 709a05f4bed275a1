using System.Text;

namespace Lariat.Cli;

/// <summary>Writes a command line that a shell splits into the same words again.</summary>
internal static class Quoting
{
    public static string Line(IEnumerable<string> words) => string.Join(' ', words.Select<string, string>(OperatingSystem.IsWindows() ? ForWindows : ForPosix));

    public static string ForPosix(string word) => IsPlain(word, "-_./:,=") ? word : $"'{word.Replace("'", @"'\''")}'";

    /// <summary>For the Command Prompt. A quote is doubled, since after \" the prompt would act on any &amp; or &gt; that follows.</summary>
    public static string ForWindows(string word)
    {
        if (IsPlain(word, @"-_./:\")) return word;
        var quoted = new StringBuilder("\"");
        int backslashes = 0;
        foreach (char character in word)
        {
            // Backslashes count double only before a quote, the closing one included.
            if (character == '"') quoted.Append('\\', backslashes).Append('"');
            quoted.Append(character);
            backslashes = character == '\\' ? backslashes + 1 : 0;
        }

        return quoted.Append('\\', backslashes).Append('"').ToString();
    }

    private static bool IsPlain(string word, string signs) =>
        word.Length > 0 && word.All(character => char.IsLetterOrDigit(character) || signs.Contains(character));
}
