using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>
/// Columns that are mostly zeros. A column with a shift is not, so it is read out in full, which is also what centres a nearly full
/// column exactly; a subclass sees to the others.
/// </summary>
internal abstract class ScatteredBlock : ColumnBlock
{
    /// <summary>The entries of all its columns, which reading it by rows goes through.</summary>
    public double AllEntries { get; protected set; }

    internal override double CostPerEntry => 2.5;

    [MethodImpl(Simd.Hot)]
    internal sealed override void Combine(
        in ChosenColumns chosen, int first, ReadOnlySpan<double> coefficients, int top, Span<double> rows, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Guard.Range(top, rows.Length, Rows);
        if (NextShifted(chosen, 0) < chosen.Count)
        {
            Span<double> rest = workspace.Doubles(chosen.Count), column = workspace.Doubles(rows.Length);
            coefficients.CopyTo(rest);
            for (int k = NextShifted(chosen, 0); k < chosen.Count; k = NextShifted(chosen, k + 1))
            {
                Read(chosen.Columns[k] - first, chosen.Shift(k), new(top, rows.Length), column);
                Vectors.AddScaled(rest[k], column, rows);
                rest[k] = 0;
            }

            coefficients = rest;
        }

        Scatter(chosen.Columns, first, coefficients, top, rows, workspace);
    }

    [MethodImpl(Simd.Hot)]
    internal sealed override void Project(in ChosenColumns chosen, int first, int top, ReadOnlySpan<double> rows, Span<double> products, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> sums = workspace.Doubles(chosen.Count);
        Sums(chosen, first, top, rows, squared: false, sums, workspace);
        Vectors.AddScaled(1, sums, products);
    }

    internal sealed override void Squares(in ChosenColumns chosen, int first, ReadOnlySpan<double> weights, Span<double> squares, Workspace workspace) =>
        Sums(chosen, first, 0, weights, squared: true, squares, workspace);

    /// <summary>Adds to each row's count at least the number of entries that it has.</summary>
    public abstract void CountEntries(in ChosenRows rows, Span<int> counts);

    /// <summary>Appends each row's entries to a batch, in the order of their columns.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="positions">What the batch calls each of the block's columns; −1 to pass one over.</param>
    /// <param name="batch">The batch.</param>
    /// <param name="workspace">Scratch memory.</param>
    public abstract void AppendEntries(in ChosenRows rows, ReadOnlySpan<int> positions, in RowBatch batch, Workspace workspace);

    /// <summary><see cref="Combine"/> without shifts.</summary>
    protected abstract void Scatter(ReadOnlySpan<int> columns, int first, ReadOnlySpan<double> coefficients, int top, Span<double> rows, Workspace workspace);

    /// <summary>sumsₖ ← Σᵢ rowsᵢ·(column k)ᵢ, or the same with the entries squared, without shifts.</summary>
    protected abstract void Gather(
        ReadOnlySpan<int> columns, int first, int top, ReadOnlySpan<double> rows, bool squared, Span<double> sums, Workspace workspace);

    [MethodImpl(Simd.Hot)]
    private static int NextShifted(in ChosenColumns chosen, int k)
    {
        ReadOnlySpan<int> columns = chosen.Columns;
        ReadOnlySpan<double> shifts = chosen.Shifts;
        if (shifts.IsEmpty) return columns.Length;
        while (k < columns.Length && shifts[columns[k]] == 0) k++;
        return k;
    }

    [MethodImpl(Simd.Hot)]
    private void Sums(in ChosenColumns chosen, int first, int top, ReadOnlySpan<double> rows, bool squared, Span<double> sums, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Guard.Range(top, rows.Length, Rows);
        Gather(chosen.Columns, first, top, rows, squared, sums, workspace);
        int k = NextShifted(chosen, 0);
        Span<double> column = workspace.Doubles(k < chosen.Count ? rows.Length : 0);
        for (; k < chosen.Count; k = NextShifted(chosen, k + 1))
        {
            Read(chosen.Columns[k] - first, chosen.Shift(k), new(top, rows.Length), column);
            sums[k] = squared ? Vectors.SquaresAbout(0, column, rows) : Vectors.Dot(column, rows);
        }
    }
}
