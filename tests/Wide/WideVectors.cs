using System.Runtime.Intrinsics;

// With -p:WideVectors=true this is compiled into Lariat.Numerics. The nearer namespace hides System.Numerics.Vector from all of
// Lariat's code, which then runs with eight lanes on any processor: Vector512 falls back to software where it must.
namespace Lariat;

public readonly record struct Vector<T>(Vector512<T> Lanes) where T : struct
{
    public Vector(T value) : this(Vector512.Create(value))
    {
    }

    public Vector(ReadOnlySpan<T> values) : this(Vector512.Create(values))
    {
    }

    public static int Count => Vector512<T>.Count;
    public static Vector<T> One => new(Vector512<T>.One);
    public T this[int lane] => Lanes[lane];
    public static Vector<T> operator +(Vector<T> a, Vector<T> b) => new(a.Lanes + b.Lanes);
    public static Vector<T> operator -(Vector<T> a, Vector<T> b) => new(a.Lanes - b.Lanes);
    public static Vector<T> operator *(Vector<T> a, Vector<T> b) => new(a.Lanes * b.Lanes);
    public static Vector<T> operator *(Vector<T> a, T b) => new(a.Lanes * b);
    public static Vector<T> operator *(T a, Vector<T> b) => new(a * b.Lanes);
    public static Vector<T> operator /(Vector<T> a, Vector<T> b) => new(a.Lanes / b.Lanes);
    public static Vector<T> operator /(Vector<T> a, T b) => new(a.Lanes / b);
    public static Vector<T> operator &(Vector<T> a, Vector<T> b) => new(a.Lanes & b.Lanes);
    public static Vector<T> operator |(Vector<T> a, Vector<T> b) => new(a.Lanes | b.Lanes);
    public static Vector<T> operator ^(Vector<T> a, Vector<T> b) => new(a.Lanes ^ b.Lanes);
    public static Vector<T> operator -(Vector<T> a) => new(-a.Lanes);
    public static Vector<T> operator ~(Vector<T> a) => new(~a.Lanes);
    public static Vector<T> operator <<(Vector<T> a, int bits) => new(a.Lanes << bits);
    public static Vector<T> operator >>>(Vector<T> a, int bits) => new(a.Lanes >>> bits);
    public void StoreUnsafe(ref T destination, nuint offset = 0) => Lanes.StoreUnsafe(ref destination, offset);
    public Vector256<T> AsVector256() => Lanes.GetLower();
}

public static unsafe class Vector
{
    public static bool IsHardwareAccelerated => true;
    public static Vector<T> LoadUnsafe<T>(ref readonly T source, nuint offset = 0) where T : struct => new(Vector512.LoadUnsafe(in source, offset));
    public static Vector<double> Load(double* source) => new(Vector512.Load(source));
    public static void Store(this Vector<double> a, double* destination) => a.Lanes.Store(destination);
    public static T Sum<T>(Vector<T> a) where T : struct => Vector512.Sum(a.Lanes);
    public static Vector<double> Abs(Vector<double> a) => new(Vector512.Abs(a.Lanes));
    public static Vector<double> SquareRoot(Vector<double> a) => new(Vector512.Sqrt(a.Lanes));
    public static Vector<double> MaxNative(Vector<double> a, Vector<double> b) => new(Vector512.MaxNative(a.Lanes, b.Lanes));
    public static Vector<double> MinNative(Vector<double> a, Vector<double> b) => new(Vector512.MinNative(a.Lanes, b.Lanes));
    public static Vector<float> FusedMultiplyAdd(Vector<float> a, Vector<float> b, Vector<float> c) =>
        new(Vector512.FusedMultiplyAdd(a.Lanes, b.Lanes, c.Lanes));
    public static Vector<TTo> As<TFrom, TTo>(this Vector<TFrom> a) where TFrom : struct where TTo : struct => new(a.Lanes.As<TFrom, TTo>());
    public static Vector<double> WidenLower(Vector<float> a) => new(Vector512.WidenLower(a.Lanes));
    public static Vector<double> WidenUpper(Vector<float> a) => new(Vector512.WidenUpper(a.Lanes));
    public static Vector<float> Narrow(Vector<double> a, Vector<double> b) => new(Vector512.Narrow(a.Lanes, b.Lanes));
    public static Vector<long> Equals(Vector<double> a, Vector<double> b) => new(Vector512.Equals(a.Lanes, b.Lanes).AsInt64());
    public static Vector<long> LessThan(Vector<double> a, Vector<double> b) => new(Vector512.LessThan(a.Lanes, b.Lanes).AsInt64());
    public static Vector<long> LessThanOrEqual(Vector<double> a, Vector<double> b) => new(Vector512.LessThanOrEqual(a.Lanes, b.Lanes).AsInt64());
    public static Vector<long> GreaterThan(Vector<double> a, Vector<double> b) => LessThan(b, a);
    public static bool LessThanOrEqualAny(Vector<double> a, Vector<double> b) => Vector512.LessThanOrEqualAny(a.Lanes, b.Lanes);
    public static bool LessThanAny(Vector<double> a, Vector<double> b) => Vector512.LessThanAny(a.Lanes, b.Lanes);
    public static bool EqualsAny(Vector<double> a, Vector<double> b) => Vector512.EqualsAny(a.Lanes, b.Lanes);
    public static Vector<T> AndNot<T>(Vector<T> a, Vector<T> b) where T : struct => a & ~b;
    public static Vector<double> ClampNative(Vector<double> a, Vector<double> low, Vector<double> high) => MinNative(MaxNative(a, low), high);
    public static Vector<double> FusedMultiplyAdd(Vector<double> a, Vector<double> b, Vector<double> c) =>
        new(Vector512.FusedMultiplyAdd(a.Lanes, b.Lanes, c.Lanes));
    public static Vector<double> AsVectorDouble(Vector<long> a) => new(a.Lanes.AsDouble());
    public static Vector<long> AsVectorInt64(Vector<double> a) => new(a.Lanes.AsInt64());
    public static Vector<double> ConditionalSelect(Vector<long> mask, Vector<double> a, Vector<double> b) =>
        new(Vector512.ConditionalSelect(mask.Lanes.AsDouble(), a.Lanes, b.Lanes));
}
