using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>A function of two numbers, applied to each lane. As a struct type argument it is inlined into the loop.</summary>
internal interface ILaneFunction
{
    Vector<double> Of(Vector<double> x, Vector<double> y);
}

/// <summary>The two elementwise loops. The last few entries go through the same vector code, so a function is written once.</summary>
internal static class Loops
{
    /// <summary>destinationᵢ ← f(xᵢ, yᵢ); the destination may be x or y.</summary>
    [MethodImpl(Hot)]
    public static void Map<TFunction>(TFunction function, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination)
        where TFunction : struct, ILaneFunction
    {
        Guard.Size(y.Length, x.Length);
        Guard.Size(destination.Length, x.Length);
        ref double a = ref Start(x), b = ref Start(y), result = ref Start(destination);
        nint i = 0, length = x.Length;
        for (; i <= length - (2 * Width); i += 2 * Width)
        {
            Store(function.Of(Load(ref a, i), Load(ref b, i)), ref result, i);
            Store(function.Of(Load(ref a, i + Width), Load(ref b, i + Width)), ref result, i + Width);
        }

        for (; i <= length - Width; i += Width) Store(function.Of(Load(ref a, i), Load(ref b, i)), ref result, i);
        for (; i < length; i++) At(ref result, i) = function.Of(new(At(ref a, i)), new(At(ref b, i)))[0];
    }

    /// <summary>Σ f(xᵢ, yᵢ).</summary>
    [MethodImpl(Hot)]
    public static double Sum<TFunction>(TFunction function, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
        where TFunction : struct, ILaneFunction
    {
        Guard.Size(y.Length, x.Length);
        ref double a = ref Start(x), b = ref Start(y);
        Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
        nint i = 0, length = x.Length;
        for (; i <= length - (4 * Width); i += 4 * Width)
        {
            s0 += function.Of(Load(ref a, i), Load(ref b, i));
            s1 += function.Of(Load(ref a, i + Width), Load(ref b, i + Width));
            s2 += function.Of(Load(ref a, i + (2 * Width)), Load(ref b, i + (2 * Width)));
            s3 += function.Of(Load(ref a, i + (3 * Width)), Load(ref b, i + (3 * Width)));
        }

        for (; i <= length - Width; i += Width) s0 += function.Of(Load(ref a, i), Load(ref b, i));
        double sum = Vector.Sum(s0 + s1 + (s2 + s3));
        for (; i < length; i++) sum += function.Of(new(At(ref a, i)), new(At(ref b, i)))[0];
        return sum;
    }
}
