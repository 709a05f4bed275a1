namespace Lariat.Numerics;

/// <summary>SplitMix64 (Steele, Lea and Flood, 2014): the same numbers from a seed on every runtime, with no allocation.</summary>
internal struct SeededRandom(ulong seed)
{
    private ulong _state = Mix(seed);

    /// <summary>Scrambles a number, so that neighbouring inputs give unrelated outputs.</summary>
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>A whole number in [0, bound).</summary>
    public int Next(int bound) => (int)Math.BigMul(Mix(_state += 0x9E3779B97F4A7C15), (ulong)bound, out _);

    public void Shuffle(scoped Span<int> items)
    {
        for (int i = items.Length - 1; i > 0; i--)
        {
            int other = Next(i + 1);
            (items[i], items[other]) = (items[other], items[i]);
        }
    }
}
