using System.Numerics;

namespace Lariat.Data;

/// <summary>A sum of the rows' hashes, by which a pass knows that it read what the first one did. It does not depend on how rows are batched.</summary>
internal static class Fingerprint
{
    private const ulong Multiplier = 0x9E3779B97F4A7C15;

    /// <param name="rows">Some rows.</param>
    /// <param name="columns">The names of the columns that are used.</param>
    /// <param name="firstPlace">A number for the first row's place, if the order of the rows matters.</param>
    public static ulong Of(Evaluator rows, IEnumerable<string> columns, ulong? firstPlace)
    {
        ulong[] hashes = new ulong[rows.Rows];
        for (int i = 0; i < hashes.Length && firstPlace is { } first; i++) hashes[i] = first + (ulong)i;
        foreach (TableColumn column in columns.Distinct().Select(rows.Table.Find).OfType<TableColumn>())
        {
            ulong[] ofLevels = Array.ConvertAll(column.Levels ?? [], level => level.Aggregate(1UL, (hash, character) => Combine(hash, character)));
            ReadOnlySpan<double> numbers = column.Numbers.Span;
            for (int i = 0; i < hashes.Length; i++)
            {
                int row = rows.TableRow(i);
                hashes[i] = Combine(hashes[i], column.Codes is { } codes ? ofLevels[codes[row]] : BitConverter.DoubleToUInt64Bits(numbers[row]));
            }
        }

        return hashes.Aggregate(0UL, (sum, hash) => sum + SeededRandom.Mix(hash + 1));
    }

    private static ulong Combine(ulong hash, ulong value) => BitOperations.RotateLeft((hash ^ value) * Multiplier, 29);
}
