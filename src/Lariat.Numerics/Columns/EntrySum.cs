using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Lariat.Numerics;

/// <summary>A column's coefficient, and which of an <see cref="EntrySum"/>'s partial sums its product joins. The default joins none.</summary>
internal readonly struct LaneCoefficient
{
    private const int Lanes = DotLanes.Lanes;

    [MethodImpl(Simd.Inline)]
    public LaneCoefficient(ReadOnlySpan<double> coefficients, int column)
    {
        int isGrouped = (column - (coefficients.Length & -Lanes)) >> 31;
        (Value, MaskStart) = (coefficients[column], (nuint)(1 + (~column & (Lanes - 1)) + (isGrouped & Lanes)));
    }

    public double Value { get; }

    /// <summary>From 0 to 8.</summary>
    public nuint MaskStart { get; }
}

/// <summary>
/// A row's <see cref="Vectors.PortableDot"/> with some coefficients, to the bit, from the entries that need not be zero in the order of their columns.
/// It holds four lanes, and the products of the columns beyond the last whole group, which are added last.
/// </summary>
internal readonly record struct EntrySum(Vector256<double> Lanes, Vector256<double> Tail)
{
    public double Total
    {
        [MethodImpl(Simd.Inline)]
        get => Vector128.Sum(Lanes.GetLower() + Lanes.GetUpper()) + Tail.ToScalar() + Tail.GetElement(1) + Tail.GetElement(2);
    }

    // Any eight in a row but the first pick one of the eight sums.
    private static ReadOnlySpan<long> Masks => [0, 0, 0, 0, 0, 0, 0, 0, -1, 0, 0, 0, 0, 0, 0, 0];

    /// <summary>Every sum takes an addend, so that no branch depends on a level.</summary>
    [MethodImpl(Simd.Inline)]
    public EntrySum Add(in LaneCoefficient coefficient, double value)
    {
        var product = Vector256.Create(coefficient.Value * value);
        ref long masks = ref Unsafe.Add(ref MemoryMarshal.GetReference(Masks), coefficient.MaskStart);
        return new(Lanes + (product & Vector256.LoadUnsafe(ref masks).AsDouble()),
            Tail + (product & Vector256.LoadUnsafe(ref masks, DotLanes.Lanes).AsDouble()));
    }
}
