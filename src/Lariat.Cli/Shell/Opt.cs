using System.CommandLine.Parsing;
using System.Globalization;

namespace Lariat.Cli;

/// <summary>Makes options. One that is not typed is null, so that the library's default applies. No locale plays a part.</summary>
internal static class Opt
{
    public static Option<bool> Flag(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string placeholder, string description) => new(name) { Description = description, HelpName = placeholder };

    /// <summary>A file to write. A name that starts like an option is a forgotten value; ./--name writes such a file.</summary>
    public static Option<string?> File(string name, string placeholder, string description) =>
        Parsed(name, placeholder, description, "followed by a file's name", text => text.StartsWith("--", StringComparison.Ordinal) ? null : text);

    public static Option<double?> Number(string name, string description) =>
        Parsed<double?>(name, "number", description, "a number", text => ParseNumber(text));

    public static Option<int?> Integer(string name, string description, int least = 0) =>
        Parsed<int?>(name, "n", description, $"a whole number of at least {least}",
        text => int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= least ? value : null);

    public static Option<double[]?> Numbers(string name, string description) => Parsed<double[]?>(name, "a,b,…", description, "numbers separated by commas",
        text => text.Split(',').Select(ParseNumber).ToArray() is { } values && values.All(value => value is not null) ? [.. values.OfType<double>()] : null);

    /// <summary>One of some words, each with its value.</summary>
    public static Option<T?> Choice<T>(string name, string description, params (string Word, T Value)[] choices) where T : struct
    {
        // LINQ over each kind of pair would have to be compiled at every start.
        string[] words = new string[choices.Length];
        for (int k = 0; k < words.Length; k++) words[k] = choices[k].Word;
        return Parsed<T?>(name, string.Join('|', words), description, $"one of {string.Join(", ", words)}",
            text => IndexOf(words, text) is >= 0 and int index ? choices[index].Value : null);
    }

    /// <summary>One of the members of an enumeration that have a word.</summary>
    public static Option<T?> Choice<T>(string name, string description, Func<T, string?> spell) where T : struct, Enum
    {
        T[] members = Enum.GetValues<T>();
        var choices = new (string, T)[members.Length];
        int count = 0;
        foreach (T member in members)
        {
            if (spell(member) is { } word) choices[count++] = (word, member);
        }

        return Choice(name, description, choices[..count]);
    }

    /// <summary>An option with its own parser, which returns null for text that it does not accept.</summary>
    public static Option<T> Parsed<T>(string name, string placeholder, string description, string expected, Func<string, T> parse) => new(name)
    {
        Description = description,
        HelpName = placeholder,
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => parse(result.Tokens[^1].Value) ?? Refuse<T>(result, $"{name} must be {expected}, not '{result.Tokens[^1].Value}'."),
    };

    /// <summary>Also R's Inf, but never NaN.</summary>
    public static double? ParseNumber(string text)
    {
        if (text.TrimEnd().EndsWith("inf", StringComparison.OrdinalIgnoreCase)) text = text.TrimEnd() + "inity";
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && !double.IsNaN(value) ? value : null;
    }

    private static int IndexOf(string[] words, string text) => Array.FindIndex(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase));

    private static T Refuse<T>(ArgumentResult result, string message)
    {
        result.AddError(message);
        return default!;
    }
}
