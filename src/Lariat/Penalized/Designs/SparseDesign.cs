using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Compressed columns. Centring is a correction to each product, so the zeros are never touched.</summary>
internal readonly struct SparseDesign(PathData data) : IDesign
{
    public int RowsPerBlock(int columns) => int.MaxValue;

    public double Entries(int columns) => (double)columns * data.Sparse.Values.Length / data.Columns;

    [MethodImpl(Simd.Hot)]
    public void Describe(ReadOnlySpan<double> weights, ColumnScales scales)
    {
        ReadOnlySpan<int> starts = data.Sparse.ColumnStarts, rows = data.Sparse.RowIndices;
        ReadOnlySpan<double> values = data.Sparse.Values;
        int weighted = weights.Length - weights.Count(0.0);
        for (int j = 0; j < data.Columns; j++)
        {
            (double mean, double covered, double variance, int count, double last, bool varies) = (0, 0, 0, 0, 0, false);
            for (int entry = starts[j]; entry < starts[j + 1]; entry++)
            {
                double weight = weights[rows[entry]];
                if (weight == 0) continue;
                varies |= count++ > 0 && values[entry] != last;
                (mean, covered, last) = (mean + (weight * values[entry]), covered + weight, values[entry]);
            }

            for (int entry = starts[j]; entry < starts[j + 1]; entry++) variance += weights[rows[entry]] * (values[entry] - mean) * (values[entry] - mean);
            variance = count < weighted ? variance + (Math.Max(1 - covered, 0) * mean * mean) : varies ? variance : 0;
            if (!double.IsFinite(variance)) Check.Overflow(default);
            scales.Set(j, mean, Math.Sqrt(variance));
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Combine(ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, ReadOnlySpan<double> coefficients, int top, Span<double> rows)
    {
        double shift = 0;
        for (int k = 0; k < coefficients.Length; k++) shift -= coefficients[k] * centres[columns[k]];
        SparseKernels.Combine(data.Sparse, columns, coefficients, rows);
        if (shift != 0) Vectors.Add(shift, rows, rows);
    }

    [MethodImpl(Simd.Hot)]
    public void Project(ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, int top, ReadOnlySpan<double> rows, Span<double> products)
    {
        double sum = Vectors.Sum(rows);
        SparseKernels.Project(data.Sparse, columns, rows, products);
        for (int k = 0; k < products.Length; k++) products[k] -= centres[columns[k]] * sum;
    }

    [MethodImpl(Simd.Hot)]
    public void Squares(ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, ReadOnlySpan<double> weights, Span<double> squares)
    {
        ReadOnlySpan<int> starts = data.Sparse.ColumnStarts, rows = data.Sparse.RowIndices;
        ReadOnlySpan<double> values = data.Sparse.Values;
        double total = Vectors.Sum(weights);
        for (int k = 0; k < columns.Length; k++)
        {
            double centre = centres[columns[k]], sum = 0, uncovered = total;
            for (int entry = starts[columns[k]]; entry < starts[columns[k] + 1]; entry++)
            {
                sum += weights[rows[entry]] * (values[entry] - centre) * (values[entry] - centre);
                uncovered -= weights[rows[entry]];
            }

            squares[k] = sum + (Math.Max(uncovered, 0) * centre * centre);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Cross(ReadOnlySpan<int> left, ReadOnlySpan<int> right, ReadOnlySpan<double> centres,
        ReadOnlySpan<double> weights, MatrixSpan products, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<int> starts = data.Sparse.ColumnStarts, rows = data.Sparse.RowIndices;
        ReadOnlySpan<double> values = data.Sparse.Values;
        Span<double> spread = workspace.Zeros(weights.Length), sums = workspace.Zeros(left.Length);
        Project(left, centres, 0, weights, sums);
        products.Clear();
        for (int k = 0; k < right.Length; k++)
        {
            Span<double> column = products.Column(k);
            double sum = 0;
            for (int entry = starts[right[k]]; entry < starts[right[k] + 1]; entry++) sum += spread[rows[entry]] = weights[rows[entry]] * values[entry];
            SparseKernels.Project(data.Sparse, left, spread, column);
            for (int i = 0; i < left.Length; i++) column[i] -= (centres[left[i]] * sum) + (centres[right[k]] * sums[i]);
            for (int entry = starts[right[k]]; entry < starts[right[k] + 1]; entry++) spread[rows[entry]] = 0;
        }
    }
}
