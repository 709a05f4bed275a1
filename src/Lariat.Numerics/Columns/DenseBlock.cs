using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>Dense columns of doubles, floats or bytes with any strides, in managed memory or in memory that the caller has pinned.</summary>
internal sealed unsafe class DenseBlock<T> : ColumnBlock where T : unmanaged
{
    private const int TileRows = 16;
    private const int CopiedRows = 1024;

    private ReadOnlyMemory<T> _memory;
    private T* _pinned;
    private T[] _own = [];
    private int _rowStride;
    private int _columnStride;

    public bool HasContiguousColumns => _rowStride == 1 || Rows <= 1;

    /// <summary>For a block of doubles.</summary>
    public MatrixView View => new(ref Unsafe.As<T, double>(ref Entry(0, 0)), Rows, Columns, _rowStride, _columnStride);

    internal override double CostPerEntry => sizeof(T) == sizeof(double) ? 1 : 0.6;

    public static DenseBlock<T> Over(ReadOnlyMemory<T> values, int rows, int columns, bool rowMajor)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        if ((long)rows * columns > values.Length)
            throw new ArgumentException($"A {rows} × {columns} block does not fit in {values.Length} values.", nameof(values));
        return new() { _memory = values, Rows = rows, Columns = columns, _rowStride = rowMajor ? columns : 1, _columnStride = rowMajor ? 1 : rows };
    }

    /// <summary>Views memory for as long as the caller's <c>fixed</c> statement pins it.</summary>
    public void Pin(T* origin, int rows, int columns, int rowStride, int columnStride)
    {
        _pinned = origin;
        (_memory, Rows, Columns, _rowStride, _columnStride) = (default, rows, columns, rowStride, columnStride);
    }

    /// <summary>Views some columns of another block.</summary>
    public void Share(DenseBlock<T> other, int start, int count)
    {
        long skipped = (long)start * other._columnStride;
        Pin(other._pinned is null ? null : other._pinned + skipped, other.Rows, count, other._rowStride, other._columnStride);
        if (_pinned is null) _memory = other._memory[(int)skipped..];
    }

    /// <summary>Becomes a column-major block in its own buffer, which the caller must fill.</summary>
    public Span<T> Own(int rows, int columns)
    {
        Span<T> entries = Buffers.Sized(ref _own, checked(rows * columns));
        Pin(null, rows, columns, 1, rows);
        _memory = _own;
        return entries;
    }

    /// <summary>The columns must be contiguous.</summary>
    public ReadOnlySpan<T> Column(int column) => MemoryMarshal.CreateReadOnlySpan(ref Run(0, 0).Start(column), Rows);

    internal override double Entries(ReadOnlySpan<int> columns, int first) => (double)columns.Length * Rows;

    [MethodImpl(Hot)]
    internal override void Combine(in ChosenColumns chosen, int first, ReadOnlySpan<double> coefficients, int top, Span<double> rows, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ColumnKernels.Combine(ByColumns(first, top, rows.Length, workspace), chosen.Columns, chosen.Shifts, 1, coefficients, rows);
    }

    [MethodImpl(Hot)]
    internal override void Project(in ChosenColumns chosen, int first, int top, ReadOnlySpan<double> rows, Span<double> products, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ColumnKernels.Project(ByColumns(first, top, rows.Length, workspace), chosen.Columns, chosen.Shifts, 1, rows, products);
    }

    internal override void CombineSeveral(in ChosenColumns chosen, int first, MatrixView coefficients, int top, MatrixSpan rows, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        SeveralVectors.Combine(ByColumns(first, top, rows.Rows, workspace), chosen.Columns, chosen.Shifts, 1, coefficients, rows);
    }

    internal override void ProjectSeveral(in ChosenColumns chosen, int first, int top, MatrixView rows, MatrixSpan products, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        SeveralVectors.Project(ByColumns(first, top, rows.Rows, workspace), chosen.Columns, chosen.Shifts, rows, products);
    }

    [MethodImpl(Hot)]
    internal override void Squares(in ChosenColumns chosen, int first, ReadOnlySpan<double> weights, Span<double> squares, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        bool inPlace = typeof(T) == typeof(double) && HasContiguousColumns;
        Span<double> copy = workspace.Doubles(inPlace ? 0 : Math.Min(Rows, CopiedRows));
        for (int k = 0; k < chosen.Count; k++)
        {
            int column = chosen.Columns[k] - first;
            squares[k] = inPlace ? Vectors.SquaresAbout(chosen.Shift(k), MemoryMarshal.Cast<T, double>(Column(column)), weights) : 0;
            for (int top = 0; top < Rows && !inPlace; top += CopiedRows)
            {
                Span<double> part = copy[..Math.Min(CopiedRows, Rows - top)];
                Read(column, 0, new(top, part.Length), part);
                squares[k] += Vectors.SquaresAbout(chosen.Shift(k), part, weights.Slice(top, part.Length));
            }
        }
    }

    [MethodImpl(Hot)]
    internal override void Read(int column, double shift, in ChosenRows rows, Span<double> destination)
    {
        ref T start = ref Run(0, 0).Start(column);
        if (rows.List.IsEmpty && HasContiguousColumns)
        {
            Widening.Copy(Column(column).Slice(rows.Top, rows.Count), shift, destination);
            return;
        }

        for (int i = 0; i < rows.Count; i++)
        {
            int row = rows[i];
            Guard.Range(row, 1, Rows);
            destination[i] = Widening.One(ref start, (nint)row * _rowStride) - shift;
        }
    }

    internal override void AddToLanes(in DotLanes lanes, int first, int top, Workspace workspace)
    {
        if (typeof(T) == typeof(double))
        {
            lanes.AddColumns(first, View.Slice(top, 0, lanes.Rows, Columns), workspace);
            return;
        }

        using Workspace.Frame frame = workspace.Enter();
        Span<double> column = workspace.Doubles(lanes.Rows);
        for (int j = 0; j < Columns; j++)
        {
            Read(j, 0, new(top, lanes.Rows), column);
            lanes.AddColumn(first + j, column);
        }
    }

    internal override void CheckFinite(int first)
    {
        if (sizeof(T) == 1) return;
        bool byColumns = HasContiguousColumns;
        (int lines, int length, nint step) = byColumns ? (Columns, Rows, 1) : (Rows, Columns, _columnStride);
        for (int line = 0; line < lines; line++)
        {
            ref T start = ref byColumns ? ref Entry(0, line) : ref Entry(line, 0);
            if (typeof(T) == typeof(double) && step == 1 && Vectors.IndexOfNonFinite(MemoryMarshal.CreateSpan(ref Unsafe.As<T, double>(ref start), length)) < 0)
                continue;
            for (int i = 0; i < length; i++)
            {
                double value = Widening.One(ref start, i * step);
                if (!double.IsFinite(value)) throw byColumns ? NotFinite(i, first + line, value) : NotFinite(line, first + i, value);
            }
        }
    }

    internal override void PackInto(PackedColumns packed, Workspace workspace)
    {
        DenseBlock<T> source = HasContiguousColumns ? this : packed.Spare<DenseBlock<T>>();
        if (source != this) CopyByColumns(0, Rows, source.Own(Rows, Columns), Rows);
        packed.AddNarrowed(source, workspace);
    }

    [MethodImpl(Inline)]
    private ref T Entry(int row, int column) => ref Unsafe.Add(
        ref _pinned is null ? ref MemoryMarshal.GetReference(_memory.Span) : ref *_pinned, ((nint)row * _rowStride) + ((nint)column * _columnStride));

    [MethodImpl(Inline)]
    private ColumnRun<T> Run(int first, int top) => new(ref Entry(top, 0), first, Columns, _columnStride);

    /// <summary>Some rows with contiguous columns: in place if they are so already, and otherwise copied to the workspace.</summary>
    [MethodImpl(Hot)]
    private ColumnRun<T> ByColumns(int first, int top, int count, Workspace workspace)
    {
        Guard.Range(top, count, Rows);
        if (HasContiguousColumns) return Run(first, top);

        // The spare cache line keeps the columns from sharing cache sets.
        int stride = count + (Chunk.LineBytes / sizeof(T));
        Span<T> copy = workspace.Take<T>(checked(stride * Columns));
        CopyByColumns(top, count, copy, stride);
        return new(ref MemoryMarshal.GetReference(copy), first, Columns, stride);
    }

    [MethodImpl(Hot)]
    private void CopyByColumns(int top, int count, Span<T> destination, int stride)
    {
        ref T origin = ref Entry(top, 0);
        nint rowStride = _rowStride, columnStride = _columnStride;
        for (int start = 0; start < count; start += TileRows)
        {
            int height = Math.Min(TileRows, count - start);
            for (int j = 0; j < Columns; j++)
            {
                Span<T> tile = destination.Slice((j * stride) + start, height);
                ref T from = ref Unsafe.Add(ref origin, (start * rowStride) + (j * columnStride));
                for (int i = 0; i < tile.Length; i++) tile[i] = Unsafe.Add(ref from, i * rowStride);
            }
        }
    }
}
