using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>Columns that <see cref="Passes"/> can go over, a run of rows at a time.</summary>
internal interface IColumns
{
    /// <summary>How many rows to take at a time, so that a second pass over them finds them in the cache. Runs start at its multiples.</summary>
    int RowsPerPass(ReadOnlySpan<int> columns);

    /// <inheritdoc cref="ColumnMatrix.PassCost"/>
    double PassCost(ReadOnlySpan<int> columns);

    /// <inheritdoc cref="ColumnBlock.Combine"/>
    void Combine(in ChosenColumns chosen, ReadOnlySpan<double> coefficients, int top, Span<double> rows, Workspace workspace);

    /// <inheritdoc cref="ColumnBlock.Project"/>
    void Project(in ChosenColumns chosen, int top, ReadOnlySpan<double> rows, Span<double> products, Workspace workspace);
}

/// <summary>A column-major matrix in scratch memory, which cannot be kept in a block, as columns for <see cref="Passes"/>.</summary>
internal readonly ref struct ScratchColumns(MatrixView matrix) : IColumns
{
    private const int RunRows = 2048;

    private readonly MatrixView _matrix = matrix;

    public int RowsPerPass(ReadOnlySpan<int> columns) => RunRows;

    public double PassCost(ReadOnlySpan<int> columns) => (double)columns.Length * _matrix.Rows;

    [MethodImpl(Simd.Hot)]
    public void Combine(in ChosenColumns chosen, ReadOnlySpan<double> coefficients, int top, Span<double> rows, Workspace workspace) =>
        ColumnKernels.Combine(_matrix.Slice(top, 0, rows.Length, _matrix.Columns), chosen.Columns, chosen.Shifts, 1, coefficients, rows);

    [MethodImpl(Simd.Hot)]
    public void Project(in ChosenColumns chosen, int top, ReadOnlySpan<double> rows, Span<double> products, Workspace workspace) =>
        ColumnKernels.Project(_matrix.Slice(top, 0, rows.Length, _matrix.Columns), chosen.Columns, chosen.Shifts, 1, rows, products);
}

/// <summary>Products of chosen columns with one vector, shared between threads: by rows where there are enough, and otherwise by columns.</summary>
internal static class Passes
{
    private const double CostPerPiece = 1 << 19;
    private const int MostColumnPieces = 16;

    /// <summary>rows ← rows + Σₖ coefficientsₖ·column k.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Combine<TColumns>(TColumns x, ChosenColumns chosen, ReadOnlySpan<double> coefficients, Span<double> rows, Workspace workspace)
        where TColumns : IColumns, allows ref struct
    {
        var lanes = new RowLanes(rows.Length, x.RowsPerPass(chosen.Columns));
        int pieces = lanes.Count > 1 ? 1 : ColumnPieces(x, chosen, rows.Length);
        if (pieces == 1)
        {
            lanes.Run(new CombineJob<TColumns>(x, chosen, coefficients, MatrixSpan.ColumnMajor(rows, rows.Length, 1)), workspace);
            return;
        }

        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan sums = workspace.Matrix(rows.Length, pieces);
        var job = new CombineJob<TColumns>(x, chosen, coefficients, sums);
        workspace.Run(pieces, ref job);
        Vectors.AddScaled(1, RowLanes.Total(sums), rows);
    }

    /// <summary>productsₖ ← (column k)ᵀrows.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Project<TColumns>(TColumns x, ChosenColumns chosen, ReadOnlySpan<double> rows, Span<double> products, Workspace workspace)
        where TColumns : IColumns, allows ref struct
    {
        using Workspace.Frame frame = workspace.Enter();
        var lanes = new RowLanes(rows.Length, x.RowsPerPass(chosen.Columns));
        int pieces = lanes.Count > 1 ? 1 : ColumnPieces(x, chosen, rows.Length);
        MatrixSpan sums = lanes.Count > 1 ? workspace.Matrix(chosen.Count, lanes.Count) : MatrixSpan.ColumnMajor(products, chosen.Count, 1);
        sums.Clear();
        var job = new ProjectJob<TColumns>(x, chosen, rows, sums, pieces);
        if (pieces > 1) workspace.Run(pieces, ref job);
        else lanes.Run(job, workspace);
        if (lanes.Count > 1) RowLanes.Total(sums).CopyTo(products);
    }

    /// <summary>A piece must outweigh a vector over the rows by far, since it may have to fill one.</summary>
    [MethodImpl(Simd.Hot)]
    private static int ColumnPieces<TColumns>(TColumns x, in ChosenColumns chosen, int rows) where TColumns : IColumns, allows ref struct
    {
        double costPerPiece = Math.Max(CostPerPiece, 64.0 * rows);
        return 3.0 * chosen.Count * rows < 2 * costPerPiece ? 1 : (int)Math.Clamp(x.PassCost(chosen.Columns) / costPerPiece, 1, MostColumnPieces);
    }

    private static (int Start, int Count) Piece(int length, int piece, int pieces)
    {
        int start = (int)((long)length * piece / pieces);
        return (start, (int)(length * (piece + 1L) / pieces) - start);
    }

    /// <summary>By rows it adds to the one column of sums; by columns each piece has its own.</summary>
    private readonly ref struct CombineJob<TColumns>(TColumns x, ChosenColumns chosen, ReadOnlySpan<double> coefficients, MatrixSpan sums) : IRowJob, IJob
        where TColumns : IColumns, allows ref struct
    {
        private readonly TColumns _x = x;
        private readonly ChosenColumns _chosen = chosen;
        private readonly ReadOnlySpan<double> _coefficients = coefficients;
        private readonly MatrixSpan _sums = sums;

        [MethodImpl(Simd.Hot)]
        public void Run(int lane, int top, int count, Workspace workspace) =>
            _x.Combine(_chosen, _coefficients, top, _sums.Column(0).Slice(top, count), workspace);

        [MethodImpl(Simd.Hot)]
        public void Run(int piece, Workspace workspace)
        {
            (int start, int count) = Piece(_chosen.Count, piece, _sums.Columns);
            _sums.Column(piece).Clear();
            _x.Combine(_chosen.Slice(start, count), _coefficients.Slice(start, count), 0, _sums.Column(piece), workspace);
        }
    }

    /// <summary>By rows each lane has its own column of sums; by columns the pieces share one.</summary>
    private readonly ref struct ProjectJob<TColumns>(TColumns x, ChosenColumns chosen, ReadOnlySpan<double> rows, MatrixSpan sums, int pieces) : IRowJob, IJob
        where TColumns : IColumns, allows ref struct
    {
        private readonly TColumns _x = x;
        private readonly ChosenColumns _chosen = chosen;
        private readonly ReadOnlySpan<double> _rows = rows;
        private readonly MatrixSpan _sums = sums;

        [MethodImpl(Simd.Hot)]
        public void Run(int lane, int top, int count, Workspace workspace) => _x.Project(_chosen, top, _rows.Slice(top, count), _sums.Column(lane), workspace);

        [MethodImpl(Simd.Hot)]
        public void Run(int piece, Workspace workspace)
        {
            (int start, int count) = Piece(_chosen.Count, piece, pieces);
            _x.Project(_chosen.Slice(start, count), 0, _rows, _sums.Column(0).Slice(start, count), workspace);
        }
    }
}
