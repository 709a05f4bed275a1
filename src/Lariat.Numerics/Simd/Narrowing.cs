using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>Writes doubles as doubles or floats: the reverse of <see cref="Widening"/>.</summary>
internal static class Narrowing
{
    [MethodImpl(Inline)]
    public static void One<T>(double value, ref T destination) where T : unmanaged
    {
        if (typeof(T) == typeof(double)) Unsafe.As<T, double>(ref destination) = value;
        else Unsafe.As<T, float>(ref destination) = (float)value;
    }

    [MethodImpl(Inline)]
    public static void Two<T>(Vector128<double> values, ref T destination) where T : unmanaged
    {
        if (typeof(T) == typeof(double)) values.StoreUnsafe(ref Unsafe.As<T, double>(ref destination));
        else Unsafe.WriteUnaligned(ref Unsafe.As<T, byte>(ref destination), Vector128.Narrow(values, values).AsInt64().ToScalar());
    }

    /// <summary>It needs AVX.</summary>
    [MethodImpl(Inline)]
    public static void Four<T>(Vector256<double> values, ref T destination) where T : unmanaged
    {
        if (typeof(T) == typeof(double)) values.StoreUnsafe(ref Unsafe.As<T, double>(ref destination));
        else Avx.ConvertToVector128Single(values).StoreUnsafe(ref Unsafe.As<T, float>(ref destination));
    }

    [MethodImpl(Inline)]
    public static void Lanes<T>(Vector<double> values, ref T destination) where T : unmanaged
    {
        if (typeof(T) == typeof(double)) Store(values, ref Unsafe.As<T, double>(ref destination), 0);
        else if (Width == 4 && Avx.IsSupported) Four(values.AsVector256(), ref destination);
        else for (int lane = 0; lane < Width; lane++) One(values[lane], ref Unsafe.Add(ref destination, lane));
    }

    /// <summary>destinationᵢ ← factor·sourceᵢ, rounded to single precision.</summary>
    [MethodImpl(Hot)]
    public static void Copy(double factor, ReadOnlySpan<double> source, Span<float> destination)
    {
        Guard.Size(destination.Length, source.Length);
        int i = 0;
        for (; i <= source.Length - (2 * Width); i += 2 * Width)
            Vector.Narrow(Load(ref Start(source), i) * factor, Load(ref Start(source), i + Width) * factor).StoreUnsafe(ref destination[i]);
        for (; i < source.Length; i++) destination[i] = (float)(factor * source[i]);
    }
}
