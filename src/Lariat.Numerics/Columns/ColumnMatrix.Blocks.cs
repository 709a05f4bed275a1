using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lariat.Numerics;

/// <summary>One block's part of a list of columns: <paramref name="Count"/> of them from place <paramref name="Start"/> in the list.</summary>
/// <param name="Block">The block.</param>
/// <param name="Index">Its place among the matrix's blocks.</param>
/// <param name="First">The matrix's number for its first column.</param>
/// <param name="Start">Where its columns start in the list.</param>
/// <param name="Count">How many there are.</param>
internal readonly record struct BlockShare(ColumnBlock Block, int Index, int First, int Start, int Count);

// What the models use: operations on chosen, shifted columns, each handed out to the blocks that hold them.
public sealed partial class ColumnMatrix : IColumns
{
    private const int CachedEntries = 1 << 18;
    private const int FewestRowsPerPass = 512;

    // A fit's own vectors over this many rows stay in the second-level cache.
    private const int MostRowsPerPass = 4096;

    private readonly List<ColumnBlock> _blocks = [];
    private readonly List<int> _firstColumns = [];
    private DenseBlock<double>? _pinned;
    private SparseBlock? _loaded;
    private int _granule = 1;

    /// <summary>An empty matrix, for a solver to point at one caller's data after another without allocating.</summary>
    internal ColumnMatrix()
    {
    }

    internal ReadOnlySpan<ColumnBlock> Blocks => CollectionsMarshal.AsSpan(_blocks);

    /// <summary>Whether no block is sparse or a factor.</summary>
    internal bool IsDense { get; private set; } = true;

    /// <summary>The only block, if it is one of doubles.</summary>
    internal DenseBlock<double>? Doubles => _blocks is [DenseBlock<double> only] ? only : null;

    /// <inheritdoc cref="Pin"/>
    internal static unsafe ColumnMatrix Over(double* origin, in MatrixView x) => new ColumnMatrix().Pin(origin, x);

    /// <summary>Views a dense matrix for as long as the caller's <c>fixed</c> statement pins it.</summary>
    internal unsafe ColumnMatrix Pin(double* origin, in MatrixView x)
    {
        (_pinned ??= new()).Pin(origin, x.Rows, x.Columns, x.RowStride, x.ColumnStride);
        Clear(x.Rows);
        Add(_pinned);
        return this;
    }

    /// <inheritdoc cref="ColumnBlock.Sparse"/>
    internal ColumnMatrix Load(SparseMatrix x)
    {
        (_loaded ??= new()).Load(x);
        Clear(x.Rows);
        Add(_loaded);
        return this;
    }

    internal void Clear(int rows)
    {
        _blocks.Clear();
        _firstColumns.Clear();
        (Rows, Columns, IsDense, _granule) = (rows, 0, true, 1);
    }

    internal void Add(ColumnBlock block)
    {
        if (block.Columns == 0) return;
        _blocks.Add(block);
        _firstColumns.Add(Columns);
        Columns = checked(Columns + block.Columns);
        IsDense &= block is not ScatteredBlock;
        _granule = Math.Max(_granule, block.RowGranule);
    }

    /// <summary>These columns, and then some more.</summary>
    internal ColumnMatrix With(Matrix more) => new([.. Blocks, ColumnBlock.Dense(more.Data, more.Rows, more.Columns)]);

    /// <inheritdoc cref="ColumnBlock.RowGranule"/>
    internal int RowGranule => _granule;

    internal int FirstColumn(int block) => _firstColumns[block];

    /// <summary>Whether a column is mostly zeros, which a shift would fill in.</summary>
    internal bool IsScattered(int column) => !IsDense && _blocks[BlockOf(column)] is ScatteredBlock;

    internal ShareEnumerator Shares(ReadOnlySpan<int> columns) => new(this, columns);

    /// <inheritdoc cref="ColumnBlock.Entries"/>
    [MethodImpl(Simd.Hot)]
    internal double Entries(ReadOnlySpan<int> columns)
    {
        double entries = 0;
        foreach (BlockShare share in Shares(columns)) entries += share.Block.Entries(columns.Slice(share.Start, share.Count), share.First);
        return entries;
    }

    /// <summary>The time of a pass over some columns, where an entry of dense doubles takes 1.</summary>
    [MethodImpl(Simd.Hot)]
    internal double PassCost(ReadOnlySpan<int> columns)
    {
        double cost = 0;
        foreach (BlockShare share in Shares(columns))
            cost += share.Block.CostPerEntry * share.Block.Entries(columns.Slice(share.Start, share.Count), share.First);
        return cost;
    }

    /// <inheritdoc cref="IColumns.RowsPerPass"/>
    [MethodImpl(Simd.Hot)]
    internal int RowsPerPass(ReadOnlySpan<int> columns)
    {
        int dense = IsDense ? columns.Length : 0;
        foreach (BlockShare share in Shares(IsDense ? [] : columns)) dense += share.Block is ScatteredBlock ? 1 : share.Count;
        long granule = Math.Max(_granule, 64), rows = Math.Clamp(CachedEntries / Math.Max(dense, 1), FewestRowsPerPass, MostRowsPerPass);
        return (int)Math.Max(granule, rows / granule * granule);
    }

    /// <inheritdoc cref="ColumnBlock.Combine"/>
    [MethodImpl(Simd.Hot)]
    internal void Combine(in ChosenColumns chosen, ReadOnlySpan<double> coefficients, int top, Span<double> rows, Workspace workspace)
    {
        foreach (BlockShare share in Shares(chosen.Columns))
            share.Block.Combine(chosen.Slice(share.Start, share.Count), share.First, coefficients.Slice(share.Start, share.Count), top, rows, workspace);
    }

    /// <inheritdoc cref="ColumnBlock.Project"/>
    [MethodImpl(Simd.Hot)]
    internal void Project(in ChosenColumns chosen, int top, ReadOnlySpan<double> rows, Span<double> products, Workspace workspace)
    {
        foreach (BlockShare share in Shares(chosen.Columns))
            share.Block.Project(chosen.Slice(share.Start, share.Count), share.First, top, rows, products.Slice(share.Start, share.Count), workspace);
    }

    /// <inheritdoc cref="ColumnBlock.CombineSeveral"/>
    [MethodImpl(Simd.Hot)]
    internal void Combine(in ChosenColumns chosen, MatrixView coefficients, int top, MatrixSpan rows, Workspace workspace)
    {
        foreach (BlockShare share in Shares(chosen.Columns))
        {
            MatrixView own = coefficients.Slice(share.Start, 0, share.Count, rows.Columns);
            share.Block.CombineSeveral(chosen.Slice(share.Start, share.Count), share.First, own, top, rows, workspace);
        }
    }

    /// <inheritdoc cref="ColumnBlock.ProjectSeveral"/>
    [MethodImpl(Simd.Hot)]
    internal void Project(in ChosenColumns chosen, int top, MatrixView rows, MatrixSpan products, Workspace workspace)
    {
        foreach (BlockShare share in Shares(chosen.Columns))
        {
            MatrixSpan own = products.Slice(share.Start, 0, share.Count, rows.Columns);
            share.Block.ProjectSeveral(chosen.Slice(share.Start, share.Count), share.First, top, rows, own, workspace);
        }
    }

    /// <inheritdoc cref="ColumnBlock.Squares"/>
    [MethodImpl(Simd.Hot)]
    internal void Squares(in ChosenColumns chosen, ReadOnlySpan<double> weights, Span<double> squares, Workspace workspace)
    {
        foreach (BlockShare share in Shares(chosen.Columns))
            share.Block.Squares(chosen.Slice(share.Start, share.Count), share.First, weights, squares.Slice(share.Start, share.Count), workspace);
    }

    /// <summary>Writes some entries of a column, less a shift.</summary>
    [MethodImpl(Simd.Hot)]
    internal void Read(int column, double shift, in ChosenRows rows, Span<double> destination)
    {
        int block = BlockOf(column);
        _blocks[block].Read(column - _firstColumns[block], shift, rows, destination);
    }

    /// <summary>Whether a column's entries can be listed without going over all the rows.</summary>
    internal bool IsListed(int column) => _blocks[BlockOf(column)] is SparseBlock;

    /// <summary>
    /// Lists the entries of factor·(a column less a shift) that are not zero, among a few that are, and returns their number. There must be room for one more.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    internal int List(int column, double shift, double factor, Span<int> rows, Span<float> values, Workspace workspace)
    {
        int block = BlockOf(column), count = 0;
        if (shift == 0 && _blocks[block] is SparseBlock sparse) return sparse.List(column - _firstColumns[block], factor, rows, values);
        using Workspace.Frame frame = workspace.Enter();
        Span<double> entries = workspace.Doubles(Rows);
        Read(column, shift, new(0, Rows), entries);
        for (int i = 0; i < entries.Length; i++)
        {
            (rows[count], values[count]) = (i, (float)(factor * entries[i]));
            count += entries[i] != 0 ? 1 : 0;
        }

        return count;
    }

    internal double[] Column(int column)
    {
        double[] entries = new double[Rows];
        Read(column, 0, new(0, Rows), entries);
        return entries;
    }

    [MethodImpl(Simd.Hot)]
    internal double At(int row, int column)
    {
        if (Doubles is { } dense) return dense.View[row, column];
        double entry = 0;
        Read(column, 0, new(row, 1), new(ref entry));
        return entry;
    }

    /// <inheritdoc cref="ColumnBlock.CheckFinite"/>
    internal void CheckFinite()
    {
        for (int block = 0; block < _blocks.Count; block++) _blocks[block].CheckFinite(_firstColumns[block]);
    }

    int IColumns.RowsPerPass(ReadOnlySpan<int> columns) => RowsPerPass(columns);

    double IColumns.PassCost(ReadOnlySpan<int> columns) => PassCost(columns);

    void IColumns.Combine(in ChosenColumns chosen, ReadOnlySpan<double> coefficients, int top, Span<double> rows, Workspace workspace) =>
        Combine(chosen, coefficients, top, rows, workspace);

    void IColumns.Project(in ChosenColumns chosen, int top, ReadOnlySpan<double> rows, Span<double> products, Workspace workspace) =>
        Project(chosen, top, rows, products, workspace);

    [MethodImpl(Simd.Inline)]
    private int BlockOf(int column) => _blocks.Count == 1 ? 0 : _firstColumns.BinarySearch(column) is var found && found >= 0 ? found : ~found - 1;

    /// <summary>Walks a rising list of columns, block by block.</summary>
    internal ref struct ShareEnumerator(ColumnMatrix matrix, ReadOnlySpan<int> columns)
    {
        private readonly ReadOnlySpan<int> _columns = columns;

        public BlockShare Current { get; private set; }

        public readonly ShareEnumerator GetEnumerator() => this;

        [MethodImpl(Simd.Hot)]
        public bool MoveNext()
        {
            int start = Current.Start + Current.Count;
            if (start == _columns.Length) return false;
            int index = matrix.BlockOf(_columns[start]), first = matrix._firstColumns[index], end = first + matrix._blocks[index].Columns;
            int count = _columns[^1] < end ? _columns.Length - start : _columns[start..].BinarySearch(end);
            Current = new(matrix._blocks[index], index, first, start, count < 0 ? ~count : count);
            return true;
        }
    }
}
