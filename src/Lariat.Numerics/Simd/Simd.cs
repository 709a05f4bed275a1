using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Lariat.Numerics;

/// <summary>Short names for the unchecked vector operations that kernels are written in.</summary>
internal static class Simd
{
#if PRECOMPILED
    /// <summary>In the tool's copy a kernel is compiled ahead of time, which the usual mark would forbid.</summary>
    public const MethodImplOptions Hot = default;
#else
    /// <summary>Compiles a kernel fully on its first call, so that a process's first fit is as fast as its last.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
#endif

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static int Width
    {
        [MethodImpl(Inline)]
        get => Vector<double>.Count;
    }

    [MethodImpl(Inline)]
    public static ref double Start(ReadOnlySpan<double> span) => ref MemoryMarshal.GetReference(span);

    [MethodImpl(Inline)]
    public static ref double At(ref double start, nint index) => ref Unsafe.Add(ref start, index);

    [MethodImpl(Inline)]
    public static Vector<double> Load(ref double start, nint index) => Vector.LoadUnsafe(ref start, (nuint)index);

    [MethodImpl(Inline)]
    public static void Store(Vector<double> value, ref double start, nint index) => value.StoreUnsafe(ref start, (nuint)index);

    /// <summary>a·b + c, fused where the processor can.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> Fma(Vector<double> a, Vector<double> b, Vector<double> c) => Fused.MultiplyAdd(a, b, c);

    /// <summary>The value in the lanes where the condition holds, and zero in the others.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> Where(Vector<long> condition, Vector<double> value) => Vector.AsVectorDouble(condition) & value;

    /// <summary>A hint that an entry will be read soon. The index may be out of range.</summary>
    [MethodImpl(Inline)]
    public static unsafe void Prefetch<T>(ref T start, nint index) where T : unmanaged
    {
        if (Sse.IsSupported) Sse.Prefetch0((T*)Unsafe.AsPointer(ref start) + index);
    }

    /// <summary>The largest lane.</summary>
    [MethodImpl(Inline)]
    public static double Largest(Vector<double> lanes)
    {
        if (Width == 4)
        {
            var halves = Vector128.MaxNative(lanes.AsVector256().GetLower(), lanes.AsVector256().GetUpper());
            return double.MaxNative(halves.ToScalar(), halves.GetElement(1));
        }

        double largest = lanes[0];
        for (int lane = 1; lane < Width; lane++) largest = double.MaxNative(largest, lanes[lane]);
        return largest;
    }
}
