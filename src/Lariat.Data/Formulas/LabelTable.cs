using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lariat.Data;

/// <summary>
/// Finds labels that are spelt exactly, for a scorer. A dictionary's comparer costs as much as the rest of a short row, so this hashes
/// inline, by open addressing. A label that collides too often is left out, and found the slower way.
/// </summary>
internal sealed class LabelTable
{
    private const int MostProbes = 8;

    private readonly (string? Label, int Level)[] _slots;
    private readonly int _shift;

    public LabelTable(IReadOnlyDictionary<string, int> levels)
    {
        uint size = BitOperations.RoundUpToPowerOf2((uint)Math.Max(64, 4 * levels.Count));
        (_slots, _shift) = (new (string?, int)[size + MostProbes], 64 - BitOperations.Log2(size));
        foreach ((string label, int level) in levels)
        {
            int slot = Array.FindIndex(_slots, Home(label), MostProbes, entry => entry.Label is null);
            if (slot >= 0) _slots[slot] = (label, level);
        }
    }

    /// <summary>−1 if it is not here.</summary>
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    public int Find(string label)
    {
        foreach ((string? own, int level) in _slots.AsSpan(Home(label), MostProbes))
        {
            if (own is null) break;
            if (own == label) return level;
        }

        return -1;
    }

    /// <summary>Multiplicative hashing of four characters at a time, the last four overlapping the others.</summary>
    [MethodImpl(Simd.Inline)]
    private int Home(string label)
    {
        const ulong Golden = 0x9E3779B97F4A7C15;
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(label.AsSpan());
        ulong hash = 0;
        if (bytes.Length < sizeof(ulong))
        {
            foreach (char letter in label) hash = (hash << 16) | letter;
            return (int)((hash * Golden) >> _shift);
        }

        for (int at = 0; at < bytes.Length - sizeof(ulong); at += sizeof(ulong)) hash = BitOperations.RotateLeft((hash ^ MemoryMarshal.Read<ulong>(bytes[at..])) * Golden, 29);
        return (int)(((hash ^ MemoryMarshal.Read<ulong>(bytes[^sizeof(ulong)..])) * Golden) >> _shift);
    }
}
