using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lariat.Numerics;

/// <summary>Folds the entries of one row that need not be zero, in the order of their columns. The state goes by value, so that it stays in registers.</summary>
internal interface IEntrySink<TState>
{
    TState Add(TState state, int column, double value);
}

/// <summary>A row's <see cref="Vectors.PortableDot"/> with some coefficients, to the bit, from its entries as they come.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct EntrySum(double[] coefficients) : IEntrySink<Vector256<double>>
{
    private const int Lanes = DotLanes.Lanes;

    [MethodImpl(Simd.Inline)]
    public static double Total(Vector256<double> lanes) => Vector128.Sum(lanes.GetLower() + lanes.GetUpper());

    /// <summary>Once a column beyond the last whole group has come, the first lane holds the total and the others are zero.</summary>
    [MethodImpl(Simd.Inline)]
    public Vector256<double> Add(Vector256<double> state, int column, double value)
    {
        double product = coefficients[column] * value;
        if (column >= (coefficients.Length & -Lanes)) return Vector256.CreateScalar(Total(state) + product);

        // Every lane takes an addend, so that no branch depends on a level's lane.
        Vector256<long> isOwn = Vector256.Equals(Vector256.Create((long)(column & (Lanes - 1))), Vector256<long>.Indices);
        return state + (Vector256.Create(product) & isOwn.AsDouble());
    }
}
