using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>Contiguous columns of any entry type, for the kernels. They are numbered from <paramref name="first"/>.</summary>
internal readonly ref struct ColumnRun<T>(ref T origin, int first, int columns, int stride) where T : unmanaged
{
    private readonly ref T _origin = ref origin;

    [MethodImpl(Simd.Inline)]
    public ref T Start(int column)
    {
        Guard.Range(column - first, 1, columns);
        return ref Unsafe.Add(ref _origin, (nint)(column - first) * stride);
    }

    /// <summary>The column at place <paramref name="k"/> in a list, and its centre. No list means all columns in order, and no centres zeros.</summary>
    [MethodImpl(Simd.Inline)]
    public ref T Pick(scoped ReadOnlySpan<int> list, scoped ReadOnlySpan<double> centres, int k, out Vector<double> centre)
    {
        int column = list.IsEmpty ? k : list[k];
        centre = centres.IsEmpty ? default : new(centres[column]);
        return ref Start(column);
    }
}
