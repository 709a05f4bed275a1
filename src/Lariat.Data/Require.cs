using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace Lariat.Data;

/// <summary>Checks of what a user typed or saved.</summary>
internal static class Require
{
    /// <summary>Throws an <see cref="InputException"/> unless the condition holds; the message is only formatted then.</summary>
    public static void That(
        [DoesNotReturnIf(false)] bool condition, [InterpolatedStringHandlerArgument(nameof(condition))] ref Check.Message message)
    {
        if (!condition) throw new InputException(message.Text());
    }

    /// <summary>A user's text in quotes, cut short if it is long.</summary>
    public static string Quote(ReadOnlySpan<char> text) => text.Length <= 60 ? $"'{text}'" : $"'{text[..57]}…'";

    /// <summary>A number in a name or a label, with as few digits as tell it from every other.</summary>
    public static string Spell(double number) => (number + 0.0).ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');
}
