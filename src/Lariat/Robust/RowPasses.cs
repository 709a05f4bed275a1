using System.Numerics;

namespace Lariat;

/// <summary>Passes over a tall column-major matrix, in blocks of rows that stay in the cache and can go to different threads.</summary>
internal static class RowPasses
{
    private const int BlockRows = 2048;
    private const int PieceRows = 8 * BlockRows;

    /// <summary>residuals ← y − Zb, over the listed columns; none means all.</summary>
    public static void Residuals(
        MatrixView z, ReadOnlySpan<double> y, ReadOnlySpan<double> b, Span<double> residuals, Workspace workspace, ReadOnlySpan<int> columns = default)
    {
        var job = new ResidualJob(z, columns, y, b, residuals);
        workspace.Run(Pieces(z), ref job);
    }

    /// <summary>products ← Zᵀv, over the listed columns; none means all.</summary>
    public static void Project(MatrixView z, ReadOnlySpan<double> v, Span<double> products, Workspace workspace, ReadOnlySpan<int> columns = default)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan sums = workspace.Matrix(products.Length, Pieces(z));
        var job = new ProjectJob(z, columns, v, sums);
        workspace.Run(sums.Columns, ref job);
        products.Clear();
        for (int piece = 0; piece < sums.Columns; piece++) Vectors.AddScaled(1, sums.Column(piece), products);
    }

    /// <summary>sizesᵢ ← |valuesᵢ|.</summary>
    public static void Sizes(ReadOnlySpan<double> values, Span<double> sizes) => Loops.Map(default(PlusSize), values, values, sizes);

    /// <summary>normsᵢ ← Σⱼ|zᵢⱼ|.</summary>
    public static void RowNorms(MatrixView z, Span<double> norms)
    {
        norms.Clear();
        for (int j = 0; j < z.Columns; j++) Loops.Map(new PlusSize(1), z.Column(j), norms, norms);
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

    private static int Pieces(in MatrixView z) => (z.Rows + PieceRows - 1) / PieceRows;

    private readonly struct PlusSize(double carried) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Simd.Fma(y, new(carried), Vector.Abs(x));
    }

    private readonly ref struct ResidualJob(MatrixView z, ReadOnlySpan<int> columns, ReadOnlySpan<double> y,
        ReadOnlySpan<double> b, Span<double> residuals) : IJob
    {
        private readonly MatrixView _z = z;
        private readonly ReadOnlySpan<int> _columns = columns;
        private readonly ReadOnlySpan<double> _y = y;
        private readonly ReadOnlySpan<double> _b = b;
        private readonly Span<double> _residuals = residuals;

        public void Run(int piece, Workspace workspace)
        {
            for (int top = piece * PieceRows, end = top + Math.Min(PieceRows, _z.Rows - top); top < end; top += BlockRows)
            {
                Span<double> block = _residuals.Slice(top, Math.Min(BlockRows, end - top));
                _y.Slice(top, block.Length).CopyTo(block);
                ColumnKernels.Combine(_z.Slice(top, 0, block.Length, _z.Columns), _columns, [], -1, _b, block);
            }
        }
    }

    private readonly ref struct ProjectJob(MatrixView z, ReadOnlySpan<int> columns, ReadOnlySpan<double> v, MatrixSpan sums) : IJob
    {
        private readonly MatrixView _z = z;
        private readonly ReadOnlySpan<int> _columns = columns;
        private readonly ReadOnlySpan<double> _v = v;
        private readonly MatrixSpan _sums = sums;

        public void Run(int piece, Workspace workspace)
        {
            int top = piece * PieceRows, rows = Math.Min(PieceRows, _z.Rows - top);
            _sums.Column(piece).Clear();
            ColumnKernels.Project(_z.Slice(top, 0, rows, _z.Columns), _columns, [], 1, _v.Slice(top, rows), _sums.Column(piece));
        }
    }
}
