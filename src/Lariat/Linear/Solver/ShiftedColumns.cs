using System.Buffers;

namespace Lariat;

/// <summary>
/// The coordinates that a linear fit works in: Z = [1, X − shifts] over the independent columns, or those columns alone without an
/// intercept. Shifting by a value near the mean keeps the digits of a column of timestamps.
/// </summary>
internal readonly ref struct ShiftedColumns(bool hasIntercept, ReadOnlySpan<double> shifts, ReadOnlySpan<int> kept)
{
    private const int BlockRows = 2048;
    private const int MostOnStack = 256;

    /// <summary>One for each column of X.</summary>
    public ReadOnlySpan<double> Shifts { get; } = shifts;

    /// <summary>The independent columns of X, in increasing order.</summary>
    public ReadOnlySpan<int> Kept { get; } = kept;

    /// <summary>The number of columns of Z before those of X: 1 or 0.</summary>
    public int Lead { get; } = hasIntercept ? 1 : 0;

    public int Size => Lead + Kept.Length;

    /// <summary>destination ← Z·coefficients.</summary>
    public void Multiply(MatrixView x, ReadOnlySpan<double> coefficients, Span<double> destination, Workspace workspace) =>
        RowBlocks.Run(x.Rows, BlockRows, new MultiplyJob(this, x, coefficients, destination), workspace);

    /// <summary>products ← Zᵀv.</summary>
    public void Project(MatrixView x, ReadOnlySpan<double> v, Span<double> products, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan sums = workspace.Matrix(Size, RowBlocks.Lanes(x.Rows));
        sums.Clear();
        RowBlocks.Run(x.Rows, BlockRows, new ProjectJob(this, x, v, sums), workspace);
        products.Clear();
        for (int lane = 0; lane < sums.Columns; lane++) Vectors.AddScaled(1, sums.Column(lane), products);
    }

    /// <summary>Copies rows of Z, or of [1, X] if not <paramref name="shifted"/>, to a column-major block and pads it with rows of zeros.</summary>
    public void Read(MatrixView x, int top, int count, bool shifted, MatrixSpan block)
    {
        if (Lead > 0) block.Column(0)[..count].Fill(1);
        for (int k = 0; k < Kept.Length; k++)
        {
            Span<double> column = block.Column(Lead + k)[..count];
            double shift = shifted ? Shifts[Kept[k]] : 0;
            if (x.HasContiguousColumns) Vectors.Add(-shift, x.Column(Kept[k]).Slice(top, count), column);
            else for (int i = 0; i < count; i++) column[i] = x.At(top + i, Kept[k]) - shift;
        }

        if (count < block.Rows) block.Slice(count, 0, block.Rows - count, Size).Clear();
    }

    /// <summary>‖Uᵀz‖ for the z of a row of X (none means zeros) and an upper triangle U, with the same bits on every processor.</summary>
    public double Spread(MatrixView upper, ReadOnlySpan<double> row)
    {
        double[]? rented = Size > MostOnStack ? ArrayPool<double>.Shared.Rent(Size) : null;
        Span<double> z = rented ?? stackalloc double[MostOnStack];
        z[0] = 1;
        for (int k = 0; k < Kept.Length; k++) z[Lead + k] = (row.IsEmpty ? 0 : row[Kept[k]]) - Shifts[Kept[k]];
        double sum = 0;
        for (int j = 0; j < Size; j++)
        {
            double product = Vectors.PortableDot(upper.Column(j)[..(j + 1)], z[..(j + 1)]);
            sum += product * product;
        }

        if (rented is not null) ArrayPool<double>.Shared.Return(rented);
        return Math.Sqrt(sum);
    }

    private static MatrixView ByColumns(MatrixView x, int top, int count, Workspace workspace)
    {
        MatrixView rows = x.Slice(top, 0, count, x.Columns);
        if (x.HasContiguousColumns) return rows;
        MatrixSpan copy = workspace.Matrix(count + 8, x.Columns).Slice(0, 0, count, x.Columns);
        rows.CopyTo(copy);
        return copy;
    }

    private readonly ref struct MultiplyJob(ShiftedColumns z, MatrixView x, ReadOnlySpan<double> coefficients, Span<double> destination) : IBlockJob
    {
        private readonly ShiftedColumns _z = z;
        private readonly MatrixView _x = x;
        private readonly ReadOnlySpan<double> _coefficients = coefficients;
        private readonly Span<double> _destination = destination;

        public void Run(int lane, int top, int count, Workspace workspace)
        {
            Span<double> part = _destination.Slice(top, count);
            part.Fill(_z.Lead > 0 ? _coefficients[0] : 0);
            ColumnKernels.Combine(ByColumns(_x, top, count, workspace), _z.Kept, _z.Shifts, 1, _coefficients[_z.Lead..], part);
        }
    }

    private readonly ref struct ProjectJob(ShiftedColumns z, MatrixView x, ReadOnlySpan<double> v, MatrixSpan sums) : IBlockJob
    {
        private readonly ShiftedColumns _z = z;
        private readonly MatrixView _x = x;
        private readonly ReadOnlySpan<double> _v = v;
        private readonly MatrixSpan _sums = sums;

        public void Run(int lane, int top, int count, Workspace workspace)
        {
            if (_z.Lead > 0) _sums[0, lane] += Vectors.Sum(_v.Slice(top, count));
            ColumnKernels.Project(ByColumns(_x, top, count, workspace), _z.Kept, _z.Shifts, 1, _v.Slice(top, count), _sums.Column(lane)[_z.Lead..]);
        }
    }
}
