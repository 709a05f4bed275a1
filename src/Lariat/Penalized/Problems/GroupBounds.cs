using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Turns a <see cref="Screen"/>'s bounds on single coefficients into bounds on groups: the root of the sum of their squares.</summary>
internal static class GroupBounds
{
    /// <summary>Gives each coefficient that is outside the working set its group's bound, and the others minus infinity.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Spread(ColumnGroups groups, int columns, ReadOnlySpan<double> own, Span<double> shared)
    {
        for (int first = 0, span = groups.ClassesJoined * columns; first < own.Length; first += span)
        {
            for (int group = 0; group < groups.Count; group++)
            {
                double squares = 0;
                for (int top = first; top < first + span; top += columns)
                {
                    foreach (int column in groups[group]) squares += double.MaxNative(own[top + column], 0) * double.MaxNative(own[top + column], 0);
                }

                for (int top = first; top < first + span; top += columns)
                {
                    foreach (int column in groups[group]) shared[top + column] = own[top + column] < 0 ? double.NegativeInfinity : Math.Sqrt(squares);
                }
            }
        }
    }
}
