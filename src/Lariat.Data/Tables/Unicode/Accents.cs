using System.Buffers;

namespace Lariat.Data;

/// <summary>
/// Unicode's normal form C over the basic plane, so that a letter and its accent are the same text whether they are stored as one character or two.
/// The framework's own does nothing without ICU, a native library that the command and many services lack.
/// </summary>
internal static class Accents
{
    private const char FirstMark = '\u0300';

    /// <summary>The same string if it is already composed.</summary>
    public static string Composed(string text) => text.AsSpan().ContainsAnyInRange(FirstMark, char.MaxValue) ? Tables.Compose(text) : text;

    /// <summary>Apart, so that they are only made for text that needs them.</summary>
    private static class Tables
    {
        private const int MostParts = 4;

        // Korean syllables compose by arithmetic.
        private const int Syllables = 0xAC00, Leads = 0x1100, Vowels = 0x1161, Trails = 0x11A7, LeadCount = 19, VowelCount = 21, TrailCount = 28;

        private static readonly Dictionary<char, (char First, char Second)> Parts =
            (UnicodeTables.Composed + UnicodeTables.Replaced).Chunk(3).ToDictionary(entry => entry[0], entry => (entry[1], entry[2]));

        private static readonly Dictionary<(char, char), char> Wholes = UnicodeTables.Composed.Chunk(3).ToDictionary(entry =>
            (entry[1], entry[2]), entry => entry[0]);
        private static readonly Dictionary<char, int> Classes = UnicodeTables.Classes.Chunk(2).ToDictionary(entry => entry[0], entry => (int)entry[1]);

        public static string Compose(string text)
        {
            char[] buffer = ArrayPool<char>.Shared.Rent(MostParts * text.Length);
            int length = 0;
            foreach (char character in text) Decompose(character, buffer, ref length);
            ReadOnlySpan<char> composed = buffer.AsSpan(0, Join(buffer.AsSpan(0, length)));
            string result = composed.SequenceEqual(text) ? text : new(composed);
            ArrayPool<char>.Shared.Return(buffer);
            return result;
        }

        private static int ClassOf(char character) => Classes.GetValueOrDefault(character);

        /// <summary>Appends a character's parts, keeping each run of marks in the order of their classes.</summary>
        private static void Decompose(char character, char[] buffer, ref int length)
        {
            if (Parts.TryGetValue(character, out (char First, char Second) parts))
            {
                Decompose(parts.First, buffer, ref length);
                if (parts.Second != 0) Decompose(parts.Second, buffer, ref length);
                return;
            }

            int at = length++;
            for (int own = ClassOf(character); own > 0 && at > 0 && ClassOf(buffer[at - 1]) > own; at--) buffer[at] = buffer[at - 1];
            buffer[at] = character;
        }

        /// <summary>Joins each character to the last letter, unless a mark of its own class or higher lies between. Returns the new length.</summary>
        private static int Join(Span<char> text)
        {
            (int length, int letter) = (0, -1);
            foreach (char character in text)
            {
                int own = ClassOf(character);
                if (letter >= 0 && (letter == length - 1 || ClassOf(text[length - 1]) < own) && WholeOf(text[letter], character) is { } whole)
                {
                    text[letter] = whole;
                    continue;
                }

                if (own == 0) letter = length;
                text[length++] = character;
            }

            return length;
        }

        private static char? WholeOf(char first, char second)
        {
            (int lead, int vowel, int syllable, int trail) = (first - Leads, second - Vowels, first - Syllables, second - Trails);
            if (lead is >= 0 and < LeadCount && vowel is >= 0 and < VowelCount) return (char)(Syllables + (((lead * VowelCount) + vowel) * TrailCount));
            if (syllable is >= 0 and < LeadCount * VowelCount * TrailCount && syllable % TrailCount == 0 && trail is > 0 and < TrailCount)
                return (char)(first + trail);
            return Wholes.TryGetValue((first, second), out char whole) ? whole : null;
        }
    }
}
