using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>Each row's <see cref="Vectors.PortableDot"/> with some coefficients, to the bit, however the rows are stored.</summary>
internal static class PortableProducts
{
    private const int Lanes = DotLanes.Lanes;
    private const int RunRows = 1024;

    // The sums of more vectors would leave the cache.
    private const int MostTogether = 6;

    public static void Of(ColumnMatrix x, ReadOnlySpan<double> coefficients, Span<double> products, Workspace workspace)
    {
        if (x.Doubles is { } only)
        {
            Of(only.View, coefficients, products, workspace);
            return;
        }

        for (int top = 0, run = Math.Max(RunRows, x.RowGranule); top < x.Rows; top += Math.Min(run, x.Rows - top))
        {
            using Workspace.Frame frame = workspace.Enter();
            var lanes = new DotLanes(coefficients, Math.Min(run, x.Rows - top), workspace);
            for (int block = 0; block < x.Blocks.Length; block++) x.Blocks[block].AddToLanes(lanes, x.FirstColumn(block), top, workspace);
            lanes.Total(products.Slice(top, lanes.Rows));
        }
    }

    public static void Of(MatrixView x, ReadOnlySpan<double> coefficients, Span<double> products, Workspace workspace)
    {
        if (x.HasContiguousRows && x.Columns > 0)
        {
            OfRows(x.Transpose(), coefficients, products);
            return;
        }

        for (int top = 0; top < x.Rows; top += RunRows)
        {
            using Workspace.Frame frame = workspace.Enter();
            var lanes = new DotLanes(coefficients, Math.Min(RunRows, x.Rows - top), workspace);
            lanes.AddColumns(0, x.Slice(top, 0, lanes.Rows, x.Columns), workspace);
            lanes.Total(products.Slice(top, lanes.Rows));
        }
    }

    /// <summary>The same for each column of coefficients. They take turns at a few columns of x while those are in the cache.</summary>
    public static void Of(MatrixView x, MatrixView coefficients, MatrixSpan products, Workspace workspace)
    {
        for (int k = 0, most = x.RowStride == 1 ? MostTogether : 1; k < products.Columns; k += most)
        {
            int count = Math.Min(most, products.Columns - k);
            if (count == 1) Of(x, coefficients.Column(k), products.Column(k), workspace);
            else OfColumns(x, coefficients.Slice(0, k, x.Columns, count), products.Slice(0, k, x.Rows, count), workspace);
        }
    }

    private static void OfColumns(MatrixView x, MatrixView coefficients, MatrixSpan products, Workspace workspace)
    {
        const int Group = DotLanes.Depth * Lanes;
        using Workspace.Frame frame = workspace.Enter();
        int count = DotLanes.Count(x.Columns), grouped = x.Columns / Group * Group;
        MatrixSpan sums = workspace.SpacedMatrix(x.Rows, count * products.Columns);
        sums.Clear();
        for (int lane = 0; lane < Lanes; lane++)
        {
            for (int j = lane; j < grouped; j += Group)
            {
                // Each turn fetches one of the next few columns.
                int next = j + Group < grouped ? Group : lane + 1 - j;
                for (int k = 0; k < products.Columns; k++)
                {
                    var lanes = new DotLanes(coefficients.Column(k), sums.Slice(0, k * count, x.Rows, count));
                    lanes.AddToLane(j, x.Slice(0, j, x.Rows, x.Columns - j), next + (k % DotLanes.Depth * Lanes));
                }
            }
        }

        for (int k = 0; k < products.Columns; k++)
        {
            var lanes = new DotLanes(coefficients.Column(k), sums.Slice(0, k * count, x.Rows, count));
            lanes.AddColumns(grouped, x.Slice(0, grouped, x.Rows, x.Columns - grouped), workspace);
            lanes.Total(products.Column(k));
        }
    }

    /// <summary>The products may overwrite x's values.</summary>
    [MethodImpl(Hot)]
    public static void Of(SparseMatrix x, ReadOnlySpan<double> coefficients, Span<double> products, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        var lanes = new DotLanes(coefficients, x.Rows, workspace);
        ReadOnlySpan<int> starts = x.ColumnStarts, rows = x.RowIndices;
        ReadOnlySpan<double> values = x.Values;
        for (int lane = 0, step = lanes.AreLong ? Lanes : 1; lane < step; lane++)
        {
            for (int j = lane; j < x.Columns; j += step)
            {
                int next = starts[Math.Min(j + step, x.Columns)];
                lanes.AddEntries(j, rows[starts[j]..starts[j + 1]], values[starts[j]..starts[j + 1]], next - starts[j]);
            }
        }

        lanes.Total(products);
    }

    /// <summary>Four rows at a time, since one row's sums must each wait for the last.</summary>
    [MethodImpl(Hot)]
    private static void OfRows(MatrixView rows, ReadOnlySpan<double> coefficients, Span<double> products)
    {
        Guard.Size(coefficients.Length, rows.Rows);
        int i = 0, whole = coefficients.Length / Lanes * Lanes;
        for (int quarter = rows.Columns / 4; i < quarter; i++)
        {
            // One row from each quarter makes four long streams, which the processor fetches ahead.
            ReadOnlySpan<double> a = rows.Column(i), b = rows.Column(i + quarter), c = rows.Column(i + (2 * quarter)), d = rows.Column(i + (3 * quarter));
            Vector256<double> ofA = default, ofB = default, ofC = default, ofD = default;
            for (nuint j = 0; j < (nuint)whole; j += Lanes)
            {
                var factors = Vector256.LoadUnsafe(ref Start(coefficients), j);
                ofA += factors * Vector256.LoadUnsafe(ref Start(a), j);
                ofB += factors * Vector256.LoadUnsafe(ref Start(b), j);
                ofC += factors * Vector256.LoadUnsafe(ref Start(c), j);
                ofD += factors * Vector256.LoadUnsafe(ref Start(d), j);
            }

            (products[i], products[i + quarter]) = (Finish(ofA, coefficients, a, whole), Finish(ofB, coefficients, b, whole));
            (products[i + (2 * quarter)], products[i + (3 * quarter)]) = (Finish(ofC, coefficients, c, whole), Finish(ofD, coefficients, d, whole));
        }

        for (i *= 4; i < rows.Columns; i++) products[i] = Vectors.PortableDot(coefficients, rows.Column(i));
    }

    [MethodImpl(Inline)]
    private static double Finish(Vector256<double> lanes, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> row, int whole)
    {
        double sum = Vector128.Sum(lanes.GetLower() + lanes.GetUpper());
        for (int j = whole; j < row.Length; j++) sum += coefficients[j] * row[j];
        return sum;
    }
}
