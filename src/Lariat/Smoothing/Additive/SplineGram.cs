using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Lariat.CubicBasis;

namespace Lariat;

/// <summary>
/// The weighted Gram matrix of the dense columns and every term's B-splines. A row has four B-splines of each term, so it adds one
/// 4 × 4 block for each pair of terms, whatever the number of knots.
/// </summary>
internal static class SplineGram
{
    private const int BlockRows = 2048;
    private const int LaneRows = 1 << 14;
    private const int MostLanes = 8;
    private const int LaneEntries = 1 << 22;

    /// <summary>Both triangles are written.</summary>
    public static void Compute(AdditiveRows rows, SplineBlock[] blocks, MatrixSpan gram, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int size = gram.Rows, dense = rows.Dense.Columns, lanes = Math.Clamp(Math.Min(rows.Count / LaneRows, LaneEntries / (size * size)), 1, MostLanes);
        Span<double> roots = workspace.Doubles(rows.Count), sums = workspace.Zeros(lanes * size * size), total = sums[..(size * size)];
        Vectors.SquareRoot(rows.Weights, roots);
        var job = new LaneJob(rows, blocks, roots, sums, lanes, size);
        workspace.Run(lanes, ref job);
        for (int lane = 1; lane < lanes; lane++) Vectors.AddScaled(1, sums.Slice(lane * total.Length, total.Length), total);
        MatrixView.ColumnMajor(total, size, size).CopyTo(gram);
        BlockedProduct.AddGram(1, new Operand(rows.Dense) { RowScales = roots }, gram.Slice(0, 0, dense, dense), workspace);
        MatrixCopy.MirrorLower(gram);
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(ref double sum, Vector256<double> splines, double factor) =>
        Vector256.MultiplyAddEstimate(splines, Vector256.Create(factor), Vector256.LoadUnsafe(ref sum)).StoreUnsafe(ref sum);

    /// <summary>Sums a term's products with the dense columns and with itself by interval, since overlapping stores so close together stall.</summary>
    [MethodImpl(Simd.Hot)]
    private static void AddOwn(ReadOnlySpan<Vector256<double>> splines, ReadOnlySpan<ushort> intervals, ref double dense, nint columns, ref double cells)
    {
        for (int i = 0; i < splines.Length; i++)
        {
            ref double cell = ref Simd.At(ref cells, intervals[i] * Order * (Order + columns)), factors = ref Simd.At(ref dense, i * columns);
            AddBlock(ref cell, Order, splines[i], ref Unsafe.As<Vector256<double>, double>(ref Unsafe.AsRef(in splines[i])));
            Vector256<double> own = splines[i];
            for (nint c = 0; c < columns; c++) Add(ref Simd.At(ref cell, Order * (Order + c)), own, Simd.At(ref factors, c));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void AddBlock(ref double cell, nint stride, Vector256<double> splines, ref double factors)
    {
        Add(ref cell, splines, factors);
        Add(ref Simd.At(ref cell, stride), splines, Simd.At(ref factors, 1));
        Add(ref Simd.At(ref cell, 2 * stride), splines, Simd.At(ref factors, 2));
        Add(ref Simd.At(ref cell, 3 * stride), splines, Simd.At(ref factors, 3));
    }

    [MethodImpl(Simd.Hot)]
    private static void AddPair(
        ReadOnlySpan<Vector256<double>> down, ReadOnlySpan<ushort> downIntervals, ref double across, ReadOnlySpan<ushort> acrossIntervals, ref double corner,
            nint stride)
    {
        for (int i = 0; i < down.Length; i++)
            AddBlock(ref Simd.At(ref corner, downIntervals[i] + (acrossIntervals[i] * stride)), stride, down[i], ref Simd.At(ref across, Order * i));
    }

    private readonly ref struct LaneJob(AdditiveRows rows, SplineBlock[] blocks, ReadOnlySpan<double> roots, Span<double> sums, int lanes, int size) : IJob
    {
        private readonly ReadOnlySpan<double> _roots = roots;
        private readonly Span<double> _sums = sums;

        [MethodImpl(Simd.Hot)]
        public void Run(int piece, Workspace workspace)
        {
            int columns = rows.Dense.Columns, cell = Order * (Order + columns);
            MatrixSpan gram = MatrixSpan.ColumnMajor(_sums[(piece * size * size)..], size, size);
            Span<double> dense = workspace.Doubles(BlockRows * columns), cells = workspace.Zeros((size - columns) * cell);
            Span<Vector256<double>> all = workspace.Take<Vector256<double>>(BlockRows * blocks.Length);
            for (int start = (int)((long)piece * rows.Count / lanes), end = (int)((piece + 1L) * rows.Count / lanes); start < end; start += BlockRows)
            {
                ReadOnlySpan<double> roots = _roots[start..Math.Min(end, start + BlockRows)];
                for (int c = 0; c < columns; c++)
                {
                    ReadOnlySpan<double> column = rows.Dense.Column(c)[start..];
                    for (int i = 0; i < roots.Length; i++) dense[(i * columns) + c] = column[i] * roots[i];
                }

                for (int j = 0, down = columns; j < blocks.Length; down += blocks[j++].Count)
                {
                    Span<Vector256<double>> splines = all.Slice(j * BlockRows, roots.Length);
                    ReadOnlySpan<ushort> intervals = blocks[j].Intervals.AsSpan(start);
                    blocks[j].Evaluate(start, roots, splines);
                    AddOwn(splines, intervals, ref dense[0], columns, ref cells[(down - columns) * cell]);
                    for (int k = 0, across = columns; k < j; across += blocks[k++].Count)
                        AddPair(splines, intervals, ref MemoryMarshal.Cast<Vector256<double>, double>(all)[Order * k * BlockRows],
                            blocks[k].Intervals.AsSpan(start), ref gram[down, across], size);
                }
            }

            for (int first = columns; first + Order <= size; first++)
            {
                for (int c = 0; c < Order + columns; c++)
                    Add(ref gram[first, c < Order ? first + c : c - Order], Vector256.Create<double>(cells[(((first - columns) * cell) + (Order * c))..]), 1);
            }
        }
    }
}
