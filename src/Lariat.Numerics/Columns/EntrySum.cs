using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Lariat.Numerics;

/// <summary>
/// Folds the entries of one row that need not be zero, in the order of their columns. The state goes by value, so that it stays in registers.
/// </summary>
internal interface IEntrySink<TState>
{
    TState Add(TState state, int column, double value);
}

/// <summary>The partial sums of one row: four lanes, and the products of the columns beyond the last whole group, which are added last.</summary>
internal readonly record struct RowSums(Vector256<double> Lanes, Vector256<double> Tail)
{
    [MethodImpl(Simd.Inline)]
    public static double Total(Vector256<double> lanes, Vector256<double> tail) =>
        Vector128.Sum(lanes.GetLower() + lanes.GetUpper()) + tail.ToScalar() + tail.GetElement(1) + tail.GetElement(2);
}

/// <summary>A row's <see cref="Vectors.PortableDot"/> with some coefficients, to the bit, from its entries as they come.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly ref struct EntrySum(ReadOnlySpan<double> coefficients) : IEntrySink<RowSums>
{
    private const int Lanes = DotLanes.Lanes;

    private readonly ReadOnlySpan<double> _coefficients = coefficients;

    // Any eight in a row pick one of the eight sums.
    private static ReadOnlySpan<long> Masks => [0, 0, 0, 0, 0, 0, 0, -1, 0, 0, 0, 0, 0, 0, 0];

    /// <summary>Every sum takes an addend, so that no branch depends on a level.</summary>
    [MethodImpl(Simd.Inline)]
    public RowSums Add(RowSums state, int column, double value)
    {
        var product = Vector256.Create(_coefficients[column] * value);
        int isGrouped = (column - (_coefficients.Length & -Lanes)) >> 31;
        ref long masks = ref Unsafe.Add(ref MemoryMarshal.GetReference(Masks), (uint)((~column & (Lanes - 1)) + (isGrouped & Lanes)));
        return new(state.Lanes + (product & Vector256.LoadUnsafe(ref masks).AsDouble()),
            state.Tail + (product & Vector256.LoadUnsafe(ref masks, Lanes).AsDouble()));
    }
}
