using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>Sparse columns, packed for passes by columns, and listed by rows as well once something asks for rows. It can be loaded again.</summary>
internal sealed class SparseBlock : ScatteredBlock
{
    // A tile's share of a vector stays in the cache, and tiles can go to different threads; but each one cuts the columns shorter.
    private const int SmallestTileShift = 14;
    private const int LargestTileShift = 30;
    private const int FewestEntriesPerSegment = 64;

    private readonly PackedSparse?[] _forms = new PackedSparse?[4];
    private readonly Lock _transposing = new();
    private PackedSparse _packed = null!;
    private int _tileShift;
    private volatile bool _hasRows;
    private int[] _rowStarts = [];
    private int[] _rowColumns = [];
    private double[] _rowValues = [];

    internal override int RowGranule => 1 << _tileShift;

    /// <exception cref="ArgumentException">An index is out of order or out of range, or a value is not finite.</exception>
    public void Load(SparseMatrix matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        matrix.CheckIndices();
        if (Vectors.IndexOfNonFinite(matrix.Values) is >= 0 and int bad)
            throw NotFinite(matrix.RowIndices[bad], matrix.ColumnOf(bad), matrix.Values[bad]);
        (Rows, Columns, AllEntries, _hasRows) = (matrix.Rows, matrix.Columns, matrix.Values.Length, false);
        double entriesPerRowAndColumn = matrix.Values.Length / Math.Max(1.0, (double)Rows * Columns);
        _tileShift = SmallestTileShift;
        while (_tileShift < LargestTileShift && Rows > RowGranule && RowGranule * entriesPerRowAndColumn < FewestEntriesPerSegment) _tileShift++;

        int form = (Rows <= ushort.MaxValue + 1 ? 0 : 2) + (AreSingles(matrix.Values) ? 0 : 1);
        _packed = _forms[form] ??= form switch
        {
            0 => new PackedSparse<ushort, float>(),
            1 => new PackedSparse<ushort, double>(),
            2 => new PackedSparse<int, float>(),
            _ => new PackedSparse<int, double>(),
        };
        _packed.Load(matrix, _tileShift);
    }

    [MethodImpl(Hot)]
    public override void CountEntries(in ChosenRows rows, Span<int> counts)
    {
        ReadOnlySpan<int> starts = RowStarts();
        for (int i = 0; i < counts.Length; i++) counts[i] += starts[rows[i] + 1] - starts[rows[i]];
    }

    [MethodImpl(Hot)]
    public override void AppendEntries(in ChosenRows rows, ReadOnlySpan<int> positions, in RowBatch batch, Workspace workspace)
    {
        ReadOnlySpan<int> starts = RowStarts(), columns = _rowColumns;
        ReadOnlySpan<double> values = _rowValues;
        for (int i = 0; i < rows.Count; i++)
        {
            for (int at = starts[rows[i]], end = starts[rows[i] + 1]; at < end; at++) batch.Append(i, positions[columns[at]], values[at]);
        }
    }

    [MethodImpl(Hot)]
    internal override double Entries(ReadOnlySpan<int> columns, int first)
    {
        long entries = 0;
        foreach (int column in columns) entries += _packed.Length(column - first);
        return entries;
    }

    /// <inheritdoc cref="ColumnMatrix.List"/>
    public int List(int column, double factor, Span<int> rows, Span<float> values) => _packed.List(column, factor, rows, values);

    internal override void Read(int column, double shift, in ChosenRows rows, Span<double> destination) => _packed.Read(column, shift, rows, destination);

    [MethodImpl(Hot)]
    internal override void AddToLanes(in DotLanes lanes, int first, int top, Workspace workspace)
    {
        // The entries are finite, so a coefficient of zero adds nothing.
        using Workspace.Frame frame = workspace.Enter();
        Span<int> columns = workspace.Take<int>(Columns);
        Span<double> coefficients = workspace.Doubles(Columns);
        int count = 0;
        for (int lane = 0, step = lanes.AreLong ? DotLanes.Lanes : 1; lane < step; lane++)
        {
            for (int j = first + lane; j < first + Columns; j += step)
            {
                double coefficient = lanes.Coefficient(j);
                if (coefficient == 0) continue;
                if (lanes.IsGrouped(j)) (columns[count], coefficients[count++]) = (j, coefficient);
                else _packed.Scatter([j], first, [coefficient], top, MatrixSpan.ColumnMajor(lanes.Lane(j), lanes.Rows, 1));
            }
        }

        _packed.Scatter(columns[..count], first, coefficients, top, lanes.SharedLanes);
    }

    /// <summary>Loading has checked the values.</summary>
    internal override void CheckFinite(int first)
    {
    }

    protected override void Scatter(ReadOnlySpan<int> columns, int first, ReadOnlySpan<double> coefficients, int top, Span<double> rows, Workspace workspace) =>
        _packed.Scatter(columns, first, coefficients, top, MatrixSpan.ColumnMajor(rows, rows.Length, 1));

    protected override void Gather(
        ReadOnlySpan<int> columns, int first, int top, ReadOnlySpan<double> rows, bool squared, Span<double> sums, Workspace workspace) =>
        _packed.Gather(columns, first, top, rows, squared, sums);

    [MethodImpl(Hot)]
    private static bool AreSingles(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if ((float)value != value) return false;
        }

        return true;
    }

    private ReadOnlySpan<int> RowStarts()
    {
        if (_hasRows) return _rowStarts.AsSpan(0, Rows + 1);
        lock (_transposing)
        {
            if (!_hasRows) _packed.Transpose(Columns, Buffers.Sized(ref _rowStarts, Rows + 1), ref _rowColumns, ref _rowValues);
            _hasRows = true;
        }

        return _rowStarts.AsSpan(0, Rows + 1);
    }
}
