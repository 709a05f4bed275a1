using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>Reads doubles, floats and bytes as doubles, so that one kernel serves them all.</summary>
internal static class Widening
{
    [MethodImpl(Inline)]
    public static double One<T>(ref T start, nint index) where T : unmanaged
    {
        ref T entry = ref Unsafe.Add(ref start, index);
        return typeof(T) == typeof(double) ? Unsafe.As<T, double>(ref entry)
            : typeof(T) == typeof(float) ? Unsafe.As<T, float>(ref entry)
            : typeof(T) == typeof(byte) ? Unsafe.As<T, byte>(ref entry) : Unsafe.As<T, sbyte>(ref entry);
    }

    [MethodImpl(Inline)]
    public static Vector<double> Lanes<T>(ref T start, nint index) where T : unmanaged
    {
        if (typeof(T) == typeof(double)) return Load(ref Unsafe.As<T, double>(ref start), index);
        if (Width == 4 && Avx2.IsSupported) return Unsafe.BitCast<Vector256<double>, Vector<double>>(Four(ref Unsafe.Add(ref start, index)));
        if (Width == 2) return Unsafe.BitCast<Vector128<double>, Vector<double>>(Vector128.Create(One(ref start, index), One(ref start, index + 1)));
        Vector<double> lanes = default;
        for (nint lane = 0; lane < Width; lane++) At(ref Unsafe.As<Vector<double>, double>(ref lanes), lane) = One(ref start, index + lane);
        return lanes;
    }

    /// <summary>Four entries, whatever the width of the processor's vectors.</summary>
    [MethodImpl(Inline)]
    public static Vector256<double> Four<T>(ref T first) where T : unmanaged
    {
        if (typeof(T) == typeof(double)) return Vector256.LoadUnsafe(ref Unsafe.As<T, double>(ref first));
        if (!Avx2.IsSupported) return Vector256.Create(One(ref first, 0), One(ref first, 1), One(ref first, 2), One(ref first, 3));
        if (typeof(T) == typeof(float)) return Avx.ConvertToVector256Double(Vector128.LoadUnsafe(ref Unsafe.As<T, float>(ref first)));
        Vector128<int> packed = Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<int>(ref Unsafe.As<T, byte>(ref first)));
        return Avx.ConvertToVector256Double(
            typeof(T) == typeof(byte) ? Sse41.ConvertToVector128Int32(packed.AsByte()) : Sse41.ConvertToVector128Int32(packed.AsSByte()));
    }

    /// <summary>destinationᵢ ← sourceᵢ − shift.</summary>
    [MethodImpl(Hot)]
    public static void Copy<T>(ReadOnlySpan<T> source, double shift, Span<double> destination) where T : unmanaged
    {
        Guard.Size(destination.Length, source.Length);
        ref T from = ref MemoryMarshal.GetReference(source);
        ref double to = ref Start(destination);
        Vector<double> shifts = new(shift);
        nint i = 0;
        for (; i <= source.Length - Width; i += Width) Store(Lanes(ref from, i) - shifts, ref to, i);
        for (; i < source.Length; i++) At(ref to, i) = One(ref from, i) - shift;
    }
}
