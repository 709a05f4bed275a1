using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lariat.Data;

/// <summary>
/// Finds labels that are spelt exactly, for a scorer. A dictionary's comparer costs as much as the rest of a short row, so this hashes and
/// compares inline, by open addressing. A label that collides too often is left out, and found the slower way.
/// </summary>
internal sealed class LabelTable
{
    private const int MostProbes = 8;

    // The characters in a 64-bit word.
    private const int Word = 4;

    private readonly Slot[] _slots;
    private readonly int _shift;

    public LabelTable(IReadOnlyDictionary<string, int> levels)
    {
        uint size = BitOperations.RoundUpToPowerOf2((uint)Math.Max(64, 2 * levels.Count));
        (_slots, _shift) = (new Slot[size + MostProbes], 64 - BitOperations.Log2(size));
        foreach ((string label, int level) in levels)
        {
            int place = Array.FindIndex(_slots, Home(label, out ulong head, out ulong tail), MostProbes, slot => slot.Label is null);
            if (place >= 0) _slots[place] = new(label, head, tail, label.Length, level);
        }
    }

    /// <summary>−1 if it is not here.</summary>
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    public int Find(string label)
    {
        foreach (ref readonly Slot slot in _slots.AsSpan(Home(label, out ulong head, out ulong tail), MostProbes))
        {
            if (slot.Label is null) break;
            if (slot.Head == head && slot.Tail == tail && slot.Length == label.Length && (label.Length <= 2 * Word || slot.Label == label)) return slot.Level;
        }

        return -1;
    }

    [MethodImpl(Simd.Inline)]
    private static ulong WordAt(string label, int at) =>
        Unsafe.ReadUnaligned<ulong>(ref Unsafe.As<char, byte>(ref Unsafe.Add(ref MemoryMarshal.GetReference(label.AsSpan()), at)));

    /// <summary>Multiplicative hashing, a word at a time. The first and last words may overlap, and are the whole of a short label.</summary>
    [MethodImpl(Simd.Inline)]
    private int Home(string label, out ulong head, out ulong tail)
    {
        const ulong Golden = 0x9E3779B97F4A7C15;
        (head, tail) = (0, 0);
        if (label.Length >= Word) (head, tail) = (WordAt(label, 0), WordAt(label, label.Length - Word));
        else foreach (char letter in label) tail = (tail << 16) | letter;
        ulong hash = BitOperations.RotateLeft(head * Golden, 29);
        for (int at = Word; at < label.Length - Word; at += Word) hash = BitOperations.RotateLeft((hash ^ WordAt(label, at)) * Golden, 29);
        hash = (hash ^ tail) * Golden;
        return (int)(((hash ^ (hash >> 32)) * Golden) >> _shift);
    }

    private readonly record struct Slot(string? Label, ulong Head, ulong Tail, int Length, int Level);
}
