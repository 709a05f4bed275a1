using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>What the robust solvers work out from a column-major design.</summary>
internal static class DesignSums
{
    /// <summary>residuals ← y − Zb, over the listed columns; none means all.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Residuals(
        MatrixView z, ReadOnlySpan<double> y, ReadOnlySpan<double> b, Span<double> residuals, Workspace workspace, ReadOnlySpan<int> columns = default)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> negated = workspace.Doubles(b.Length);
        Vectors.Scale(-1, b, negated);
        y.CopyTo(residuals);
        Passes.Combine(new ScratchColumns(z), columns.IsEmpty ? ChosenColumns.All(b.Length, [], workspace) : new(columns, []), negated, residuals, workspace);
    }

    /// <summary>products ← Zᵀv, over the listed columns; none means all.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Project(MatrixView z, ReadOnlySpan<double> v, Span<double> products, Workspace workspace, ReadOnlySpan<int> columns = default)
    {
        using Workspace.Frame frame = workspace.Enter();
        Passes.Project(new ScratchColumns(z), columns.IsEmpty ? ChosenColumns.All(products.Length, [], workspace) : new(columns, []), v, products, workspace);
    }

    /// <summary>sizesᵢ ← |valuesᵢ|.</summary>
    public static void Sizes(ReadOnlySpan<double> values, Span<double> sizes) => Loops.Map(default(PlusSize), values, values, sizes);

    /// <summary>normsᵢ ← Σⱼ|zᵢⱼ|.</summary>
    public static void RowNorms(MatrixView z, Span<double> norms)
    {
        norms.Clear();
        for (int j = 0; j < z.Columns; j++) Loops.Map(new PlusSize(1), z.Column(j), norms, norms);
    }

    /// <summary>leveragesₖ ← ‖L⁻¹z‖² for each listed row z. No list means all rows, and an empty factor L the identity.</summary>
    public static void Leverages(MatrixView z, ReadOnlySpan<int> rows, MatrixView factor, Span<double> leverages, Workspace workspace)
    {
        const int BlockRows = 512;
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan buffer = workspace.Matrix(BlockRows + 8, z.Columns);
        for (int top = 0; top < leverages.Length; top += BlockRows)
        {
            MatrixSpan block = buffer.Slice(0, 0, Math.Min(BlockRows, leverages.Length - top), z.Columns);
            if (rows.IsEmpty) z.Slice(top, 0, block.Rows, block.Columns).CopyTo(block);
            else MatrixCopy.Gather(z, rows.Slice(top, block.Rows), block);
            if (factor.Rows > 0) Triangular.SolveLower(factor, block.Transpose(), workspace);
            RowSquares.Of(block, leverages.Slice(top, block.Rows));
        }
    }

    /// <summary>
    /// Overwrites a lower triangle with the Cholesky factor of an operand's cross-products, plus a diagonal if one is given.
    /// </summary>
    /// <returns>False if they are singular to rounding; the factor is then that of a nearby definite matrix.</returns>
    public static bool FactorGram(in Operand rows, MatrixSpan factor, Workspace workspace, ReadOnlySpan<double> diagonal = default)
    {
        using Workspace.Frame frame = workspace.Enter();
        factor.Clear();
        BlockedProduct.AddGram(1, rows, factor, workspace);
        Span<double> floors = workspace.Doubles(factor.Rows);
        for (int j = 0; j < floors.Length; j++)
        {
            if (!diagonal.IsEmpty) factor.At(j, j) += diagonal[j];
            floors[j] = factor.At(j, j) > 0 ? 1e-13 * factor.At(j, j) : 1;
        }

        Cholesky.FactorWithFloor(factor, floors, workspace);
        for (int j = 0; j < floors.Length; j++)
        {
            if (!(factor.At(j, j) * factor.At(j, j) > 2 * floors[j])) return false;
        }

        return true;
    }

    private readonly struct PlusSize(double carried) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Simd.Fma(y, new(carried), Vector.Abs(x));
    }
}
