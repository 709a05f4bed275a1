using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>Some columns of a matrix, in increasing order, each less a shift that is taken off entry by entry and so costs no digits.</summary>
/// <param name="columns">Their numbers in the matrix.</param>
/// <param name="shifts">One for each column of the matrix; none means zeros. A shifted sparse column costs as much as a dense one.</param>
internal readonly ref struct ChosenColumns(ReadOnlySpan<int> columns, ReadOnlySpan<double> shifts)
{
    public ReadOnlySpan<int> Columns { get; } = columns;

    public ReadOnlySpan<double> Shifts { get; } = shifts;

    public int Count => Columns.Length;

    /// <summary>Every column up to a count, listed in the workspace's current scope.</summary>
    [MethodImpl(Simd.Hot)]
    public static ChosenColumns All(int count, ReadOnlySpan<double> shifts, Workspace workspace)
    {
        Span<int> columns = workspace.Take<int>(count);
        for (int j = 0; j < columns.Length; j++) columns[j] = j;
        return new(columns, shifts);
    }

    [MethodImpl(Simd.Inline)]
    public double Shift(int k) => Shifts.IsEmpty ? 0 : Shifts[Columns[k]];

    public ChosenColumns Slice(int start, int count) => new(Columns.Slice(start, count), Shifts);
}
