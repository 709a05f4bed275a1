using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>A shape of register tile, three vectors high, over packed entries that are doubles or floats.</summary>
internal unsafe interface ITile<T> where T : unmanaged
{
    /// <summary>The entries of a vector, which are also the columns of a packed panel.</summary>
    static abstract int Lanes { get; }

    /// <summary>Four with 16 vector registers, and eight with 32.</summary>
    static abstract int Columns { get; }

    /// <inheritdoc cref="MicroKernel.Accumulate"/>
    static abstract void Accumulate(int depth, T* a, T* b, nint panelLength, double* factor, double* tile, nint stride);
}

/// <summary>The arithmetic of a tile's vectors.</summary>
internal unsafe interface ITile<T, TVector> : ITile<T> where T : unmanaged where TVector : unmanaged
{
    static abstract TVector Broadcast(T* entry);

    static abstract TVector Fma(TVector a, TVector b, TVector c);

    /// <summary>column ← column + factor·sums, in double.</summary>
    static abstract void AddTo(double* column, double factor, TVector sums);
}

/// <summary>The tile on the runtime's own vectors: AVX2's, SSE's or Arm's.</summary>
internal readonly unsafe struct NativeTile<T> : ITile<T, Vector<T>> where T : unmanaged
{
    public static int Lanes
    {
        [MethodImpl(Inline)]
        get => Vector<T>.Count;
    }

    public static int Columns
    {
        [MethodImpl(Inline)]
        get => AdvSimd.Arm64.IsSupported ? 8 : 4;
    }

    [MethodImpl(Inline)]
    public static void Accumulate(int depth, T* a, T* b, nint panelLength, double* factor, double* tile, nint stride) =>
        MicroKernel.Accumulate<NativeTile<T>, T, Vector<T>>(depth, a, b, panelLength, factor, tile, stride);

    [MethodImpl(Inline)]
    public static Vector<T> Broadcast(T* entry) => new(*entry);

    [MethodImpl(Inline)]
    public static Vector<T> Fma(Vector<T> a, Vector<T> b, Vector<T> c) => typeof(T) == typeof(double)
        ? Fused.MultiplyAdd(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>()
        : Fused.MultiplyAdd(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>();

    [MethodImpl(Inline)]
    public static void AddTo(double* column, double factor, Vector<T> sums)
    {
        Vector<double> lower = typeof(T) == typeof(double) ? sums.As<T, double>() : Vector.WidenLower(sums.As<T, float>());
        Simd.Fma(lower, new(factor), Vector.Load(column)).Store(column);
        if (typeof(T) == typeof(float)) Simd.Fma(Vector.WidenUpper(sums.As<T, float>()), new(factor), Vector.Load(column + Width)).Store(column + Width);
    }
}

/// <summary>
/// The tile for AVX-512. The runtime's own vectors stay at 256 bits there, and on some Xeons it does not even call 512 accelerated, yet
/// products run twice as fast. Any other processor runs this in software, which is how it is tested.
/// </summary>
internal readonly unsafe struct Avx512Tile<T> : ITile<T, Vector512<T>> where T : unmanaged
{
    public static int Lanes
    {
        [MethodImpl(Inline)]
        get => Vector512<T>.Count;
    }

    public static int Columns
    {
        [MethodImpl(Inline)]
        get => 8;
    }

    [MethodImpl(Inline)]
    public static void Accumulate(int depth, T* a, T* b, nint panelLength, double* factor, double* tile, nint stride) =>
        MicroKernel.Accumulate<Avx512Tile<T>, T, Vector512<T>>(depth, a, b, panelLength, factor, tile, stride);

    [MethodImpl(Inline)]
    public static Vector512<T> Broadcast(T* entry) => Vector512.Create(*entry);

    [MethodImpl(Inline)]
    public static Vector512<T> Fma(Vector512<T> a, Vector512<T> b, Vector512<T> c) => typeof(T) == typeof(double)
        ? Vector512.MultiplyAddEstimate(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, T>()
        : Vector512.MultiplyAddEstimate(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, T>();

    [MethodImpl(Inline)]
    public static void AddTo(double* column, double factor, Vector512<T> sums)
    {
        Vector512<double> lower = typeof(T) == typeof(double) ? sums.AsDouble() : Vector512.WidenLower(sums.AsSingle());
        AddTo(column, factor, lower);
        if (typeof(T) == typeof(float)) AddTo(column + Vector512<double>.Count, factor, Vector512.WidenUpper(sums.AsSingle()));
    }

    [MethodImpl(Inline)]
    private static void AddTo(double* column, double factor, Vector512<double> sums) =>
        Vector512.MultiplyAddEstimate(sums, Vector512.Create(factor), Vector512.Load(column)).Store(column);
}
