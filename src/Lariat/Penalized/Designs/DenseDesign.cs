using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Dense columns, read in place.</summary>
internal readonly struct DenseDesign(PathData data) : IDesign
{
    private const int CachedEntries = 1 << 18;

    public int RowsPerBlock(int columns) => Math.Max(512, CachedEntries / Math.Max(columns, 1)) & ~63;

    public double Entries(int columns) => (double)columns * data.Rows;

    [MethodImpl(Simd.Hot)]
    public void Describe(ReadOnlySpan<double> weights, ColumnScales scales)
    {
        // Measuring from a value in the data gives a constant column a deviation of exactly zero.
        MatrixView x = data.Dense;
        int origin = weights.IndexOfAnyExcept(0.0);
        for (int j = 0; j < x.Columns; j++)
        {
            ReadOnlySpan<double> column = x.Column(j);
            double mean = column[origin] + Vectors.SumAbout(column[origin], column, weights), variance = Vectors.SquaresAbout(mean, column, weights);
            if (!double.IsFinite(variance)) Check.Overflow(x);
            scales.Set(j, mean, Math.Sqrt(variance));
        }
    }

    public void Combine(ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, ReadOnlySpan<double> coefficients, int top, Span<double> rows) =>
        ColumnKernels.Combine(data.Dense.Slice(top, 0, rows.Length, data.Columns), columns, centres, 1, coefficients, rows);

    public void Project(ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, int top, ReadOnlySpan<double> rows, Span<double> products) =>
        ColumnKernels.Project(data.Dense.Slice(top, 0, rows.Length, data.Columns), columns, centres, 1, rows, products);

    public void Squares(ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, ReadOnlySpan<double> weights, Span<double> squares)
    {
        MatrixView x = data.Dense;
        for (int k = 0; k < columns.Length; k++) squares[k] = Vectors.SquaresAbout(centres[columns[k]], x.Column(columns[k]), weights);
    }

    public void Cross(ReadOnlySpan<int> left, ReadOnlySpan<int> right, ReadOnlySpan<double> centres,
        ReadOnlySpan<double> weights, MatrixSpan products, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> roots = workspace.Doubles(weights.Length);
        Vectors.SquareRoot(weights, roots);
        products.Clear();
        if (left == right)
        {
            BlockedProduct.AddGram(1, Weighted(left, centres, roots, workspace), products, workspace);
            MatrixCopy.MirrorLower(products);
        }
        else
        {
            BlockedProduct.Add(1, Weighted(left, centres, roots, workspace), Weighted(right, centres, roots, workspace), products, workspace);
        }
    }

    private Operand Weighted(ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, ReadOnlySpan<double> roots, Workspace workspace)
    {
        Span<double> shifts = workspace.Doubles(columns.Length);
        for (int k = 0; k < columns.Length; k++) shifts[k] = centres[columns[k]];
        return new(data.Dense) { ColumnList = columns, Shifts = shifts, RowScales = roots };
    }
}
