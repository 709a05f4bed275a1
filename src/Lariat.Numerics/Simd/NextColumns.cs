using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Lariat.Numerics;

/// <summary>
/// The four columns that a kernel reads next. The processor only sees a new stream coming once it is well into it, so they are
/// fetched beside the present four. The addresses are only hints, and do no harm if the collector moves the data.
/// </summary>
internal readonly unsafe struct NextColumns<T> where T : unmanaged
{
    private readonly T* _a;
    private readonly T* _b;
    private readonly T* _c;
    private readonly T* _d;

    /// <summary>Those from place <paramref name="k"/> in a list, but none beyond the last. No list means all columns in order.</summary>
    [MethodImpl(Simd.Inline)]
    public NextColumns(ColumnRun<T> x, ReadOnlySpan<int> columns, int k, int last)
    {
        _a = Address(x, columns, Math.Min(k, last));
        _b = Address(x, columns, Math.Min(k + 1, last));
        _c = Address(x, columns, Math.Min(k + 2, last));
        _d = Address(x, columns, Math.Min(k + 3, last));
    }

    [MethodImpl(Simd.Inline)]
    public void Prefetch(nint row)
    {
        if (!Sse.IsSupported) return;
        PrefetchTwo(row);
        Sse.Prefetch0(_c + row);
        Sse.Prefetch0(_d + row);
    }

    [MethodImpl(Simd.Inline)]
    public void PrefetchTwo(nint row)
    {
        if (!Sse.IsSupported) return;
        Sse.Prefetch0(_a + row);
        Sse.Prefetch0(_b + row);
    }

    [MethodImpl(Simd.Inline)]
    private static T* Address(ColumnRun<T> x, ReadOnlySpan<int> columns, int k) => (T*)Unsafe.AsPointer(ref x.Start(columns.IsEmpty ? k : columns[k]));
}
