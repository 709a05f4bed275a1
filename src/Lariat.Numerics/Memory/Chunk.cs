using System.Buffers;
using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>
/// A run of cache lines for a <see cref="Workspace"/>. Chunks are pooled, because a fresh large array for each fit would bring on full
/// collections. They are aligned where they lie when rented; if the collector moves one, that costs speed and nothing else.
/// </summary>
internal readonly struct Chunk
{
    public const int LineBytes = 64;

    // The pool rounds up to a power of two, which would waste too much of anything larger.
    private const int MostPooledLines = 1 << 18;

    private readonly CacheLine[] _lines;
    private readonly int _padding;

    private unsafe Chunk(CacheLine[] lines)
    {
        _lines = lines;
        _padding = (int)(-(nint)Unsafe.AsPointer(ref lines[0]) & (LineBytes - 1));
    }

    /// <summary>One line is given up to alignment.</summary>
    public int Lines => _lines.Length - 1;

    public static Chunk Rent(int lines) =>
        new(lines <= MostPooledLines ? ArrayPool<CacheLine>.Shared.Rent(lines) : GC.AllocateUninitializedArray<CacheLine>(lines));

    public ref byte Line(int index) => ref Unsafe.Add(ref Unsafe.As<CacheLine, byte>(ref _lines[index]), _padding);

    public void Return()
    {
        if (_lines.Length <= MostPooledLines) ArrayPool<CacheLine>.Shared.Return(_lines);
    }

    [InlineArray(LineBytes)]
    private struct CacheLine
    {
        private byte _first;
    }
}
