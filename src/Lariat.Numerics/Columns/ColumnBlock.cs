namespace Lariat.Numerics;

/// <summary>Neighbouring columns of a <see cref="ColumnMatrix"/> that are stored in one way.</summary>
public abstract class ColumnBlock
{
    private protected ColumnBlock()
    {
    }

    /// <inheritdoc cref="MatrixView.Rows"/>
    public int Rows { get; private protected set; }

    /// <inheritdoc cref="MatrixView.Columns"/>
    public int Columns { get; private protected set; }

    /// <summary>A pass must start at a multiple of this power of two, and end at one or at the last row.</summary>
    internal virtual int RowGranule => 1;

    /// <summary>Views the caller's numbers, which are not copied and must not change during a call that uses them.</summary>
    /// <param name="values">One column after another, or one row after another.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="rowMajor">Whether the entries of a row are neighbours.</param>
    /// <exception cref="ArgumentException">A size is negative, or there are too few values.</exception>
    public static ColumnBlock Dense(ReadOnlyMemory<double> values, int rows, int columns, bool rowMajor = false) =>
        DenseBlock<double>.Over(values, rows, columns, rowMajor);

    /// <inheritdoc cref="Dense(ReadOnlyMemory{double}, int, int, bool)"/>
    public static ColumnBlock Dense(ReadOnlyMemory<float> values, int rows, int columns, bool rowMajor = false) =>
        DenseBlock<float>.Over(values, rows, columns, rowMajor);

    /// <inheritdoc cref="Dense(ReadOnlyMemory{double}, int, int, bool)"/>
    public static ColumnBlock Dense(ReadOnlyMemory<byte> values, int rows, int columns, bool rowMajor = false) =>
        DenseBlock<byte>.Over(values, rows, columns, rowMajor);

    /// <inheritdoc cref="Dense(ReadOnlyMemory{double}, int, int, bool)"/>
    public static ColumnBlock Dense(ReadOnlyMemory<sbyte> values, int rows, int columns, bool rowMajor = false) =>
        DenseBlock<sbyte>.Over(values, rows, columns, rowMajor);

    /// <summary>
    /// Views the codes of a factor: each row has one entry, in the column that its code names. Nothing is copied, and nothing may change
    /// during a call that uses it.
    /// </summary>
    /// <param name="codes">Each row's column, from 0, or −1 for none, as at a baseline level.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="values">Each row's entry, for an interaction with a number; 1 if left out.</param>
    /// <exception cref="ArgumentException">A code is out of range, or the lengths differ.</exception>
    public static ColumnBlock Factor(ReadOnlyMemory<int> codes, int columns, ReadOnlyMemory<double> values = default) =>
        new FactorBlock(codes, columns, values);

    /// <summary>Packs a copy of compressed columns, with the narrowest indices and values that hold them exactly.</summary>
    /// <exception cref="ArgumentException">An index is out of order or out of range, or a value is not finite.</exception>
    public static ColumnBlock Sparse(SparseMatrix matrix)
    {
        var block = new SparseBlock();
        block.Load(matrix);
        return block;
    }

    /// <summary>Packs a copy of compressed rows, as SciPy's <c>csr_matrix</c> stores them.</summary>
    /// <param name="columns">The number of columns.</param>
    /// <param name="rowStarts">Where each row's entries start, from 0, and last the number of entries.</param>
    /// <param name="columnIndices">Each entry's column, from 0, in any order but at most once in a row.</param>
    /// <param name="values">Each entry's value.</param>
    /// <exception cref="ArgumentException">The arrays do not describe such a matrix; the message names the place.</exception>
    public static ColumnBlock SparseRows(int columns, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> columnIndices, ReadOnlySpan<double> values) =>
        Sparse(SparseMatrix.FromRows(columns, rowStarts, columnIndices, values));

    // Below, "first" is the matrix's number for this block's first column, and chosen columns carry the matrix's numbers.

    /// <summary>The number of entries that a pass over the columns reads.</summary>
    internal abstract double Entries(ReadOnlySpan<int> columns, int first);

    /// <summary>The time that a pass takes over an entry, where a dense double takes 1.</summary>
    internal abstract double CostPerEntry { get; }

    /// <summary>rows ← rows + Σₖ coefficientsₖ·column k, over the rows from <paramref name="top"/> on.</summary>
    internal abstract void Combine(in ChosenColumns chosen, int first, ReadOnlySpan<double> coefficients, int top, Span<double> rows, Workspace workspace);

    /// <summary>productsₖ ← productsₖ + (column k)ᵀrows, over the rows from <paramref name="top"/> on.</summary>
    internal abstract void Project(in ChosenColumns chosen, int first, int top, ReadOnlySpan<double> rows, Span<double> products, Workspace workspace);

    /// <summary><see cref="Combine"/> for several vectors, which are the columns of column-major matrices.</summary>
    internal virtual void CombineSeveral(in ChosenColumns chosen, int first, MatrixView coefficients, int top, MatrixSpan rows, Workspace workspace)
    {
        for (int m = 0; m < rows.Columns; m++) Combine(chosen, first, coefficients.Column(m), top, rows.Column(m), workspace);
    }

    /// <summary><see cref="Project"/> for several vectors, likewise.</summary>
    internal virtual void ProjectSeveral(in ChosenColumns chosen, int first, int top, MatrixView rows, MatrixSpan products, Workspace workspace)
    {
        for (int m = 0; m < rows.Columns; m++) Project(chosen, first, top, rows.Column(m), products.Column(m), workspace);
    }

    /// <summary>squaresₖ ← Σᵢ weightsᵢ·(column k)ᵢ².</summary>
    internal abstract void Squares(in ChosenColumns chosen, int first, ReadOnlySpan<double> weights, Span<double> squares, Workspace workspace);

    /// <summary>Writes some entries of one of the block's own columns, less a shift.</summary>
    internal abstract void Read(int column, double shift, in ChosenRows rows, Span<double> destination);

    /// <summary>Adds each entry times its column's coefficient to its column's lane, column after column and with no fused multiply-add.</summary>
    internal abstract void AddToLanes(in DotLanes lanes, int first, int top, Workspace workspace);

    /// <exception cref="ArgumentException">An entry is not finite.</exception>
    internal abstract void CheckFinite(int first);

    /// <summary>Adds to a matrix the same columns in the form that repeated passes read fastest.</summary>
    internal virtual void PackInto(PackedColumns packed, Workspace workspace) => packed.Matrix.Add(this);

    private protected static ArgumentException NotFinite(int row, int column, double x) =>
        new(FormattableString.Invariant($"x[{row}, {column}] is {x}, but must be finite."), nameof(x));
}
