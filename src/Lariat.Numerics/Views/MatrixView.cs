using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance;

namespace Lariat.Numerics;

/// <summary>A read-only matrix over the caller's memory, in either order and with any stride. Making one copies nothing.</summary>
public readonly ref struct MatrixView
{
    private readonly ref double _origin;

    /// <summary>A view whose entry (i, j) is <c>data[i * rowStride + j * columnStride]</c>.</summary>
    /// <exception cref="ArgumentException">A size or stride is negative, or the matrix reaches beyond <paramref name="data"/>.</exception>
    public MatrixView(ReadOnlySpan<double> data, int rows, int columns, int rowStride, int columnStride)
        : this(ref MemoryMarshal.GetReference(data), rows, columns, rowStride, columnStride)
    {
        bool negative = (rows | columns | rowStride | columnStride) < 0;
        if (negative || (rows > 0 && columns > 0 && ((rows - 1L) * rowStride) + ((columns - 1L) * columnStride) >= data.Length))
            ThrowDoesNotFit(data.Length, rows, columns, rowStride, columnStride);
    }

    internal MatrixView(ref double origin, int rows, int columns, int rowStride, int columnStride)
    {
        _origin = ref origin;
        Rows = rows;
        Columns = columns;
        RowStride = rowStride;
        ColumnStride = columnStride;
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>The distance in memory, in entries, from one row to the next.</summary>
    public int RowStride { get; }

    /// <summary>The distance in memory, in entries, from one column to the next.</summary>
    public int ColumnStride { get; }

    internal bool HasContiguousColumns => RowStride == 1 || Rows <= 1;

    internal bool HasContiguousRows => ColumnStride == 1 || Columns <= 1;

    /// <summary>The entry in a row and a column, both counted from 0.</summary>
    public double this[int row, int column] => Checked(row, column);

    /// <summary>Views a rectangular array, whose first index is the row.</summary>
    public static implicit operator MatrixView(double[,] array)
    {
        ArgumentNullException.ThrowIfNull(array);
        ref double origin = ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(array));
        return new(ref origin, array.GetLength(0), array.GetLength(1), array.GetLength(1), 1);
    }

    /// <summary>Views a two-dimensional span.</summary>
    public static implicit operator MatrixView(ReadOnlySpan2D<double> span)
    {
        if (span.IsEmpty) return RowMajor([], span.Height, span.Width);
        ref double origin = ref span.DangerousGetReference();
        long pitch = span.Height > 1 ? Unsafe.ByteOffset(ref origin, ref span.DangerousGetReferenceAt(1, 0)) / sizeof(double) : span.Width;
        return new(ref origin, span.Height, span.Width, (int)pitch, 1);
    }

    /// <summary>Views a two-dimensional span.</summary>
    public static implicit operator MatrixView(Span2D<double> span) => (ReadOnlySpan2D<double>)span;

    /// <summary>Views data stored one column after another, as R and Fortran do.</summary>
    public static MatrixView ColumnMajor(ReadOnlySpan<double> data, int rows, int columns) => new(data, rows, columns, 1, rows);

    /// <summary>Views data stored one row after another, as C# and NumPy do.</summary>
    public static MatrixView RowMajor(ReadOnlySpan<double> data, int rows, int columns) => new(data, rows, columns, columns, 1);

    /// <summary>Views a vector as a matrix of one column.</summary>
    public static MatrixView FromColumn(ReadOnlySpan<double> column) => ColumnMajor(column, column.Length, 1);

    /// <summary>The same memory with rows and columns exchanged.</summary>
    public MatrixView Transpose() => new(ref _origin, Columns, Rows, ColumnStride, RowStride);

    /// <summary>The block of the given size whose first entry is (<paramref name="row"/>, <paramref name="column"/>).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MatrixView Slice(int row, int column, int rows, int columns)
    {
        Guard.Range(row, rows, Rows);
        Guard.Range(column, columns, Columns);
        return new(ref rows == 0 || columns == 0 ? ref _origin : ref At(row, column), rows, columns, RowStride, ColumnStride);
    }

    /// <summary>One column as a span.</summary>
    /// <exception cref="InvalidOperationException">The matrix is not column-major.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Column(int column) => WritableColumn(column);

    /// <summary>Copies every entry to a matrix of the same size, in any order. The two may overlap.</summary>
    public void CopyTo(MatrixSpan destination)
    {
        Guard.Size(destination.Rows, Rows);
        Guard.Size(destination.Columns, Columns);
        using var source = new Unaliased(this, destination);
        MatrixCopy.Run(source.View, destination);
    }

    /// <summary>Copies the entries to a new rectangular array.</summary>
    public double[,] ToArray()
    {
        var array = new double[Rows, Columns];
        CopyTo(array);
        return array;
    }

    /// <summary>For a <c>fixed</c> statement.</summary>
    internal ref double GetPinnableReference() => ref _origin;

    /// <summary>An entry's address, unchecked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ref double At(int row, int column) => ref Unsafe.Add(ref _origin, ((nint)row * RowStride) + ((nint)column * ColumnStride));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ref double Checked(int row, int column)
    {
        Guard.Range(row, 1, Rows);
        Guard.Range(column, 1, Columns);
        return ref At(row, column);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Span<double> WritableColumn(int column)
    {
        Guard.Range(column, 1, Columns);
        if (!HasContiguousColumns) ThrowStrided();
        return MemoryMarshal.CreateSpan(ref At(0, column), Rows);
    }

    private static void ThrowStrided() => throw new InvalidOperationException("A column is a span only in a column-major matrix.");

    private static void ThrowDoesNotFit(int length, int rows, int columns, int rowStride, int columnStride) =>
        throw new ArgumentException($"A {rows} × {columns} matrix with strides {rowStride} and {columnStride} does not fit in data of length {length}.");
}
