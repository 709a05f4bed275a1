using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Lariat.CubicBasis;

namespace Lariat;

/// <summary>
/// The weighted Gram matrix of the response, ones, the centred columns and every penalised term's basis, in that order.
/// A row meets runs of four functions, so it adds one 4 × 4 block for each pair of runs, whatever the number of knots.
/// </summary>
internal static class SplineGram
{
    /// <summary>The response and the ones.</summary>
    private const int Lead = 2;

    private const int BlockRows = SmoothRows.BatchRows;
    private const int LaneRows = 1 << 14;
    private const int MostLanes = 8;
    private const int LaneEntries = 1 << 22;

    /// <summary>Both triangles are written.</summary>
    public static void Compute(AdditiveRows rows, SmoothRows[] terms, MatrixSpan gram, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int size = gram.Rows + SmoothRows.Overhang, linear = Lead + rows.X.Columns;
        int lanes = Math.Clamp(Math.Min(rows.Count / LaneRows, LaneEntries / (size * size)), 1, MostLanes);
        Span<double> roots = workspace.Doubles(rows.Count), sums = workspace.Zeros(lanes * size * size), total = sums[..(size * size)];
        Vectors.SquareRoot(rows.Weights, roots);
        var operand = new ColumnOperand(rows.X, new(rows.AllColumns, rows.Shifts)) { Response = rows.Response, WithOnes = true, RowScales = roots };
        var job = new LaneJob(new(operand, workspace), terms, roots, sums, lanes, size);
        workspace.Run(lanes, ref job);
        for (int lane = 1; lane < lanes; lane++) Vectors.AddScaled(1, sums.Slice(lane * total.Length, total.Length), total);
        MatrixView.ColumnMajor(total, size, size).Slice(0, 0, gram.Rows, gram.Rows).CopyTo(gram);
        MatrixSpan among = workspace.Matrix(linear, linear);
        among.Clear();
        GramMatrix.Add(operand, among, workspace);
        for (int j = 0; j < linear; j++)
        {
            for (int i = j; i < linear; i++) gram[Math.Max(Place(i, linear), Place(j, linear)), Math.Min(Place(i, linear), Place(j, linear))] = among[i, j];
        }

        MatrixCopy.MirrorLower(gram);
        FinishCentring(rows, gram);
    }

    /// <summary>Every term's runs, each with the place in the matrix that its rows' starts are counted from.</summary>
    private static (SmoothRows Term, int Index, int Origin)[] Runs(SmoothRows[] terms, int origin)
    {
        List<(SmoothRows, int, int)> runs = [];
        foreach (SmoothRows term in terms)
        {
            for (int index = 0; index < term.Runs; index++) runs.Add((term, index, origin + (index * term.RunStride)));
            origin += term.Basis.Count;
        }

        return [.. runs];
    }

    /// <summary>An operand has the response and the ones last.</summary>
    private static int Place(int position, int linear) => (position + Lead) % linear;

    /// <summary>Takes off the sparse columns' centres, from the right and then from the left.</summary>
    private static void FinishCentring(AdditiveRows rows, MatrixSpan gram)
    {
        double[] remainders = [.. rows.Centres.Zip(rows.Shifts, (centre, shift) => centre - shift)];
        if (Vectors.MaxAbs(remainders) == 0) return;
        for (int j = 0; j < remainders.Length; j++) Vectors.AddScaled(-remainders[j], gram.Column(1), gram.Column(Lead + j));
        for (int k = 0; k < gram.Columns; k++) Vectors.AddScaled(-gram[1, k], remainders, gram.Column(k).Slice(Lead, remainders.Length));
    }

    [MethodImpl(Simd.Hot)]
    private static void AddListed(ReadOnlySpan<Vector256<double>> splines, ReadOnlySpan<ushort> intervals, in RowBatch batch, MatrixSpan products)
    {
        for (int i = 0; i < splines.Length; i++)
        {
            ReadOnlySpan<int> positions = batch.Positions(i);
            for (int e = 0; e < positions.Length; e++) Add(ref products[intervals[i], positions[e]], splines[i], batch.Values(i)[e]);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(ref double sum, Vector256<double> splines, double factor) =>
        Fused.MultiplyAdd(splines, Vector256.Create(factor), Vector256.LoadUnsafe(ref sum)).StoreUnsafe(ref sum);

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

    private readonly ref struct LaneJob(RowBatches batches, SmoothRows[] terms, ReadOnlySpan<double> roots, Span<double> sums, int lanes, int size) : IJob
    {
        private readonly RowBatches _batches = batches;
        private readonly ReadOnlySpan<double> _roots = roots;
        private readonly Span<double> _sums = sums;
        private readonly (SmoothRows Term, int Index, int Origin)[] _runs = Runs(terms, batches.Columns);

        [MethodImpl(Simd.Hot)]
        public void Run(int piece, Workspace workspace)
        {
            int linear = _batches.Columns, columns = _batches.DensePositions.Length, cell = Order * (Order + columns), count = _batches.Rows;
            MatrixSpan gram = MatrixSpan.ColumnMajor(_sums[(piece * size * size)..], size, size);
            Span<double> dense = workspace.Doubles(BlockRows * columns), cells = workspace.Zeros((size - linear) * cell);
            Span<Vector256<double>> all = workspace.Take<Vector256<double>>(BlockRows * _runs.Length);
            for (int start = (int)((long)piece * count / lanes), end = (int)((piece + 1L) * count / lanes); start < end; start += BlockRows)
            {
                using Workspace.Frame frame = workspace.Enter();
                ReadOnlySpan<double> roots = _roots[start..Math.Min(end, start + BlockRows)];
                RowBatch batch = _batches.Read(start, roots.Length, workspace);
                MatrixCopy.Run(batch.Dense, MatrixSpan.RowMajor(dense, roots.Length, columns));
                for (int j = 0; j < _runs.Length; j++)
                {
                    (SmoothRows term, int index, int down) = _runs[j];
                    if (index == 0) term.Evaluate(start, roots, all[(j * BlockRows)..], workspace);
                    Span<Vector256<double>> splines = all.Slice(j * BlockRows, roots.Length);
                    ReadOnlySpan<ushort> intervals = term.Starts.AsSpan(start);
                    AddOwn(splines, intervals, ref dense[0], columns, ref cells[(down - linear) * cell]);
                    if (_batches.HasLists) AddListed(splines, intervals, batch, gram.Slice(down, Lead, size - down, linear - Lead));
                    for (int k = 0; k < j; k++)
                        AddPair(splines, intervals, ref MemoryMarshal.Cast<Vector256<double>, double>(all)[Order * k * BlockRows],
                            _runs[k].Term.Starts.AsSpan(start), ref gram[down, _runs[k].Origin], size);
                }
            }

            for (int first = linear; first + Order <= size; first++)
            {
                for (int c = 0; c < Order + columns; c++)
                {
                    int across = c < Order ? first + c : Place(_batches.DensePositions[c - Order], linear);
                    Add(ref gram[first, across], Vector256.Create<double>(cells[(((first - linear) * cell) + (Order * c))..]), 1);
                }
            }
        }
    }
}
