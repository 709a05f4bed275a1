using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>Each row's <see cref="Vectors.PortableDot"/> with some coefficients, to the bit, however the rows are stored.</summary>
internal static class PortableProducts
{
    private const int Lanes = DotLanes.Lanes;
    private const int RunRows = 1024;

    public static void Of(ColumnMatrix x, ReadOnlySpan<double> coefficients, Span<double> products, Workspace workspace)
    {
        if (x.Doubles is { } only)
        {
            Of(only.View, coefficients, products, workspace);
            return;
        }

        for (int top = 0; top < x.Rows; top += RunRows)
        {
            using Workspace.Frame frame = workspace.Enter();
            var lanes = new DotLanes(coefficients, Math.Min(RunRows, x.Rows - top), workspace);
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

    /// <summary>The products may overwrite x's values.</summary>
    [MethodImpl(Hot)]
    public static void Of(SparseMatrix x, ReadOnlySpan<double> coefficients, Span<double> products, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        var lanes = new DotLanes(coefficients, x.Rows, workspace);
        ReadOnlySpan<int> starts = x.ColumnStarts, rows = x.RowIndices;
        ReadOnlySpan<double> values = x.Values;
        for (int j = 0; j < x.Columns; j++) lanes.AddEntries(j, rows[starts[j]..starts[j + 1]], values[starts[j]..starts[j + 1]]);
        lanes.Total(products);
    }

    /// <summary>For one row, which is zero but in some rising columns.</summary>
    [MethodImpl(Hot)]
    public static double OfEntries(ReadOnlySpan<double> coefficients, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        (double first, double second, double third, double fourth) = (0, 0, 0, 0);
        int k = 0;
        for (int whole = coefficients.Length / Lanes * Lanes; k < columns.Length && columns[k] < whole; k++)
        {
            // Every lane takes an addend, so that no branch depends on a level.
            double product = coefficients[columns[k]] * values[k];
            int lane = columns[k] & (Lanes - 1);
            (first, second) = (first + Kept(product, lane == 0), second + Kept(product, lane == 1));
            (third, fourth) = (third + Kept(product, lane == 2), fourth + Kept(product, lane == 3));
        }

        double sum = first + third + (second + fourth);
        for (; k < columns.Length; k++) sum += coefficients[columns[k]] * values[k];
        return sum;
    }

    [MethodImpl(Inline)]
    private static double Kept(double value, bool isKept) => BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) & -(long)Unsafe.BitCast<bool, byte>(isKept));

    /// <summary>Four rows at a time, since one row's sums must each wait for the last.</summary>
    [MethodImpl(Hot)]
    private static void OfRows(MatrixView rows, ReadOnlySpan<double> coefficients, Span<double> products)
    {
        Guard.Size(coefficients.Length, rows.Rows);
        int i = 0, whole = coefficients.Length / Lanes * Lanes;
        for (; i <= rows.Columns - 4; i += 4)
        {
            ReadOnlySpan<double> a = rows.Column(i), b = rows.Column(i + 1), c = rows.Column(i + 2), d = rows.Column(i + 3);
            Vector256<double> ofA = default, ofB = default, ofC = default, ofD = default;
            for (nuint j = 0; j < (nuint)whole; j += Lanes)
            {
                var factors = Vector256.LoadUnsafe(ref Start(coefficients), j);
                ofA += factors * Vector256.LoadUnsafe(ref Start(a), j);
                ofB += factors * Vector256.LoadUnsafe(ref Start(b), j);
                ofC += factors * Vector256.LoadUnsafe(ref Start(c), j);
                ofD += factors * Vector256.LoadUnsafe(ref Start(d), j);
            }

            (products[i], products[i + 1]) = (Finish(ofA, coefficients, a, whole), Finish(ofB, coefficients, b, whole));
            (products[i + 2], products[i + 3]) = (Finish(ofC, coefficients, c, whole), Finish(ofD, coefficients, d, whole));
        }

        for (; i < rows.Columns; i++) products[i] = Vectors.PortableDot(coefficients, rows.Column(i));
    }

    [MethodImpl(Inline)]
    private static double Finish(Vector256<double> lanes, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> row, int whole)
    {
        double sum = Vector128.Sum(lanes.GetLower() + lanes.GetUpper());
        for (int j = whole; j < row.Length; j++) sum += coefficients[j] * row[j];
        return sum;
    }
}
