using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>
/// Dense data in single precision, each column centred and of length 1, which halves the traffic of a pass and doubles its arithmetic. It serves
/// screening, where a rigorous margin of error keeps the optimality check exact, and the passes that only steer a solver.
/// </summary>
internal sealed class Sketch
{
    private const int EntriesPerPiece = 1 << 18;
    private const double SingleRounding = 1.2e-7;

    // Longer sums are carried on in double, so that the margin does not grow with the rows.
    private const int RowsPerSum = 2048;

    private float[] _entries = [];
    private double[] _means = [];
    private double[] _lengths = [];
    private int _stride;
    private int _columns;

    public bool IsOn => _stride > 0;

    /// <summary>What has been taken off each column.</summary>
    public ReadOnlySpan<double> Means => _means.AsSpan(0, _columns);

    /// <summary>No matrix turns the sketch off.</summary>
    public void Prepare(ColumnMatrix? x, Workspace workspace)
    {
        _stride = x is null || (long)Padded(x.Rows) * x.Columns > Array.MaxLength ? 0 : Padded(x.Rows);
        if (x is null || !IsOn) return;
        _columns = x.Columns;
        Buffers.Sized(ref _entries, _stride * _columns);
        Buffers.Sized(ref _means, _columns);
        Buffers.Sized(ref _lengths, _columns);
        var job = new LoadJob(this, x, Math.Max(1, EntriesPerPiece / _stride));
        workspace.Run(((_columns - 1) / job.ColumnsPerPiece) + 1, ref job);
    }

    /// <summary>Writes each centred column's product with the rows, and its margin of error.</summary>
    [MethodImpl(Hot)]
    public void Estimate(
        ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, ReadOnlySpan<double> rows, Span<double> products, Span<double> margins, Workspace workspace)
    {
        products.Clear();
        for (int top = 0; top < rows.Length; top += RowsPerSum)
        {
            MatrixView run = MatrixView.FromColumn(rows.Slice(top, Math.Min(RowsPerSum, rows.Length - top)));
            Project(columns, top, run, MatrixSpan.ColumnMajor(products, products.Length, 1), workspace);
        }

        // The runs' errors add up to no more than this, by the Cauchy-Schwarz inequality.
        double sum = Vectors.Sum(rows), margin = Vectors.Norm(rows) * SingleRounding * ((Math.Min(_stride, RowsPerSum) / Vector<float>.Count) + 8);
        for (int k = 0; k < columns.Length; k++)
        {
            int j = columns[k];
            (products[k], margins[k]) = (products[k] + ((_means[j] - centres[j]) * sum), margin * _lengths[j]);
        }
    }

    /// <summary>rows ← (columns less their means)·coefficients, over the rows from <paramref name="top"/>, which is a multiple of 16.</summary>
    [MethodImpl(Hot)]
    public void Combine(ReadOnlySpan<int> columns, MatrixView coefficients, int top, MatrixSpan rows, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int height = Padded(rows.Rows), width = SingleKernels.Padded(columns.Length);
        Span<double> scaled = workspace.Zeros(width), sizes = workspace.Doubles(rows.Columns);
        Span<float> narrow = workspace.Take<float>(width * rows.Columns), results = workspace.Zeros<float>(height * rows.Columns);
        ReadOnlySpan<double> lengths = _lengths;
        for (int m = 0; m < rows.Columns; m++)
        {
            ReadOnlySpan<double> own = coefficients.Column(m);
            for (int k = 0; k < columns.Length; k++) scaled[k] = own[k] * lengths[columns[k]];
            sizes[m] = Narrow(scaled, narrow.Slice(m * width, width));
        }

        SingleKernels.Combine(Run(top, height), columns, height, narrow, results);
        for (int m = 0; m < rows.Columns; m++)
        {
            Widening.Copy<float>(results.Slice(m * height, rows.Rows), 0, rows.Column(m));
            Vectors.Scale(sizes[m], rows.Column(m));
        }
    }

    /// <summary>products ← products + (columns less their means)ᵀ·rows, over such rows.</summary>
    [MethodImpl(Hot)]
    public void Project(ReadOnlySpan<int> columns, int top, MatrixView rows, MatrixSpan products, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int height = Padded(rows.Rows), width = SingleKernels.Padded(columns.Length);
        Span<double> sizes = workspace.Doubles(rows.Columns);

        // As much as for every column, so that a refit asks for no more.
        Span<float> narrow = workspace.Take<float>(height * rows.Columns), sums = workspace.Take<float>(SingleKernels.Padded(_columns) * rows.Columns);
        for (int m = 0; m < rows.Columns; m++)
        {
            sizes[m] = Narrow(rows.Column(m), narrow.Slice(m * height, rows.Rows));
            narrow[((m * height) + rows.Rows)..((m + 1) * height)].Clear();
        }

        SingleKernels.Project(Run(top, height), columns, height, narrow, sums[..(width * rows.Columns)]);
        ReadOnlySpan<double> lengths = _lengths;
        for (int m = 0; m < rows.Columns; m++)
        {
            Span<double> own = products.Column(m);
            ReadOnlySpan<float> found = sums.Slice(m * width, columns.Length);
            for (int k = 0; k < columns.Length; k++) own[k] += found[k] * sizes[m] * lengths[columns[k]];
        }
    }

    private static int Padded(int rows) => (rows + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

    /// <summary>Writes a vector scaled to length 1, and returns the length that it had.</summary>
    [MethodImpl(Hot)]
    private static double Narrow(ReadOnlySpan<double> wide, Span<float> narrow)
    {
        double length = Vectors.Norm(wide);
        Narrowing.Copy(double.IsNormal(length) ? 1 / length : 0, wide, narrow);
        return length;
    }

    private ColumnRun<float> Run(int top, int height)
    {
        Guard.Range(top, height, _stride);
        return new(ref _entries[top], 0, _columns, _stride);
    }

    private readonly record struct LoadJob(Sketch Sketch, ColumnMatrix X, int ColumnsPerPiece) : IJob
    {
        [MethodImpl(Hot)]
        public void Run(int piece, Workspace workspace)
        {
            Span<double> padded = workspace.Zeros(Sketch._stride), column = padded[..X.Rows];
            for (int j = piece * ColumnsPerPiece; j < Math.Min(X.Columns, (piece + 1) * ColumnsPerPiece); j++)
            {
                X.Read(j, 0, new(0, X.Rows), column);
                Sketch._means[j] = Vectors.Sum(column) / X.Rows;
                Vectors.Add(-Sketch._means[j], column, column);
                Sketch._lengths[j] = Narrow(padded, Sketch._entries.AsSpan(j * Sketch._stride, Sketch._stride));
            }
        }
    }
}
