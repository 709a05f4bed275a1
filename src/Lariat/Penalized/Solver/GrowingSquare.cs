using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>A square column-major matrix that keeps its entries as it gains rows and columns.</summary>
internal sealed class GrowingSquare
{
    private double[] _entries = [];
    private int _capacity;

    public int Size { get; private set; }

    public MatrixSpan Span
    {
        [MethodImpl(Simd.Inline)]
        get => new(_entries, Size, Size, 1, _capacity);
    }

    /// <summary>New entries are not initialised.</summary>
    public void Resize(int size)
    {
        if (size > _capacity)
        {
            // An odd number of cache lines a column keeps a row's entries out of each other's cache sets.
            int capacity = ((Math.Max(size, _capacity + (_capacity / 2)) + 7) & ~7) | 8;
            double[] entries = GC.AllocateUninitializedArray<double>(checked(capacity * capacity));
            Span.View.CopyTo(new(entries, Size, Size, 1, capacity));
            (_entries, _capacity) = (entries, capacity);
        }

        Size = size;
    }

    public void Clear(int expectedSize)
    {
        Size = 0;
        Resize(expectedSize);
        Size = 0;
    }
}
