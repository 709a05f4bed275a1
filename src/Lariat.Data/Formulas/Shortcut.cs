using System.Runtime.CompilerServices;

namespace Lariat.Data;

/// <summary>
/// The usual case of a variable, without the call to its <see cref="RowWriter"/>: one cell that holds a number, or a level as it is spelt. A call
/// whose target changes from one variable to the next costs some processors more than the variable does.
/// </summary>
/// <param name="Place">The cell's.</param>
internal sealed record Shortcut(int Place)
{
    public LabelTable? Levels { get; init; }

    public Func<double, double>? Function { get; init; }

    /// <summary>Applied after the function.</summary>
    public Basis? Basis { get; init; }

    /// <summary>False for any other case, an error included. A level is written as an integer's bits.</summary>
    [MethodImpl(Simd.Inline)]
    public bool TryWrite(ReadOnlySpan<Cell> row, Span<double> values)
    {
        ref readonly Cell cell = ref row[Place];
        if (Levels is not null)
        {
            int level = cell.Label is null ? -1 : Levels.Find(cell.Label);
            values[0] = BitConverter.Int64BitsToDouble(level);
            return level >= 0;
        }

        double x = cell.Number;
        if (!double.IsFinite(x) || (Function is not null && !double.IsFinite(x = Function(x)))) return false;
        if (Basis is null) values[0] = x;
        else Basis.Write(x, values);
        return true;
    }
}
