using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>
/// The products of an operand's columns with each other. Dense columns go through the blocked kernel. The others go by rows, each of
/// which adds its few pairs of entries: for a factor that is the number of rows, where column against column is rows × levels.
/// </summary>
internal static class GramMatrix
{
    /// <summary>A matrix product does about this many multiplications in the time that a pass over memory does one.</summary>
    public const double ProductSpeed = 10;

    // In the units of a pass: listing an entry by its row, and adding one pair.
    private const double ListingCost = 10;
    private const double PairCost = 4;

    private const int MostLanes = 8;

    /// <summary>The time that <see cref="Add"/> takes, in the units of <see cref="ColumnMatrix.PassCost"/>.</summary>
    public static double Cost(ColumnMatrix x, ReadOnlySpan<int> columns)
    {
        double dense = 0, entries = 0, listed = 0;
        foreach (BlockShare share in x.Shares(columns))
        {
            if (share.Block is not ScatteredBlock scattered) dense += share.Count;
            else (entries, listed) = (entries + scattered.Entries(columns.Slice(share.Start, share.Count), share.First), listed + scattered.AllEntries);
        }

        double perRow = entries / x.Rows;
        return (ListingCost * listed) + (x.Rows * ((dense * dense / ProductSpeed) + (dense * perRow) + (PairCost * perRow * (perRow + 1) / 2)));
    }

    /// <summary>The lower triangle of C ← C + AᵀA, for a column-major C.</summary>
    public static void Add(in ColumnOperand a, MatrixSpan c, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixGuard.SquareByColumns(c);
        Guard.Size(c.Rows, a.Columns);
        if (a.TryAsDense(workspace, out Operand dense))
        {
            BlockedProduct.AddGram(1, dense, c, workspace);
            return;
        }

        // A lane beyond the first has a triangle of its own to clear and add, which its share of the work must outweigh.
        var batches = new RowBatches(a, workspace);
        int size = c.Rows, width = batches.DensePositions.Length;
        double work = Cost(a.Matrix, a.Chosen.Columns) * a.Rows / Math.Max(a.Matrix.Rows, 1), laneCost = 32.0 * (size + 1) * (size + 1);
        var lanes = new RowLanes(a.Rows, RowBatches.UsualRows, (int)Math.Min(work / laneCost, size > 1024 ? 2 : MostLanes));
        MatrixSpan others = workspace.Matrix(size, size * (lanes.Count - 1));
        MatrixSpan denseSums = workspace.Matrix(batches.HasLists ? Padded(width) : 0, (width + size) * lanes.Count);
        others.Clear();
        denseSums.Clear();
        var job = new LaneJob(batches, c, others, denseSums);
        lanes.Run(job, workspace);
        for (int lane = 0; lane < lanes.Count; lane++) job.Collect(lane);
    }

    /// <summary>products ← leftᵀ·diag(weights)·right, for weights that are not negative and columns that share their shifts.</summary>
    /// <remarks>A square one may be rough: see <see cref="Operand.IsRough"/>.</remarks>
    public static void Cross(
        ColumnMatrix x, ChosenColumns left, ChosenColumns right, ReadOnlySpan<double> weights, MatrixSpan products, Workspace workspace, bool isRough = false)
    {
        using Workspace.Frame frame = workspace.Enter();
        bool isSquare = left.Columns.SequenceEqual(right.Columns);
        ChosenColumns both = isSquare || x.IsDense ? left : Union(left, right, workspace);
        if (!x.IsDense && right.Count * (x.PassCost(left.Columns) + x.Rows) < Cost(x, both.Columns) + ((double)both.Count * both.Count))
        {
            CrossByColumns(x, left, right, weights, products, workspace);
            return;
        }

        Span<double> roots = workspace.Doubles(weights.Length);
        Vectors.SquareRoot(weights, roots);
        if (x.IsDense && !isSquare)
        {
            CrossDense(new(x, left) { RowScales = roots }, new(x, right) { RowScales = roots }, products, workspace);
            return;
        }

        MatrixSpan gram = isSquare ? products : workspace.Matrix(both.Count, both.Count);
        gram.Clear();
        Add(new(x, both) { RowScales = roots, IsRough = isRough }, gram, workspace);
        MatrixCopy.MirrorLower(gram);
        if (!isSquare) Extract(gram, both.Columns, left.Columns, right.Columns, products, workspace);
    }

    private static int Padded(int width) => (width + Width - 1) / Width * Width;

    private static void CrossDense(in ColumnOperand left, in ColumnOperand right, MatrixSpan products, Workspace workspace)
    {
        products.Clear();
        if (left.TryAsDense(workspace, out Operand a) && right.TryAsDense(workspace, out Operand b))
        {
            BlockedProduct.Add(1, a, b, products, workspace);
            return;
        }

        // The right side is read once, and the left by stripes that stay in the cache between being widened and being packed.
        const int StripeColumns = 96;
        for (int top = 0; top < left.Rows; top += 8 * RowBatches.UsualRows)
        {
            using Workspace.Frame frame = workspace.Enter();
            MatrixView others = new RowBatches(right, workspace).Read(top, Math.Min(8 * RowBatches.UsualRows, left.Rows - top), workspace).Dense;
            var job = new StripeJob(left, top, others, products, StripeColumns);
            workspace.Run((left.Columns + StripeColumns - 1) / StripeColumns, ref job);
        }
    }

    private static void CrossByColumns(
        ColumnMatrix x, ChosenColumns left, ChosenColumns right, ReadOnlySpan<double> weights, MatrixSpan products, Workspace workspace)
    {
        Span<double> column = workspace.Doubles(x.Rows);
        for (int k = 0; k < right.Count; k++)
        {
            x.Read(right.Columns[k], right.Shift(k), new(0, x.Rows), column);
            Vectors.Multiply(column, weights, column);
            Passes.Project(x, left, column, products.Column(k), workspace);
        }
    }

    private static ChosenColumns Union(ChosenColumns left, ChosenColumns right, Workspace workspace)
    {
        Span<int> all = workspace.Take<int>(left.Count + right.Count);
        left.Columns.CopyTo(all);
        int count = left.Count;
        foreach (int column in right.Columns)
        {
            if (left.Columns.BinarySearch(column) < 0) all[count++] = column;
        }

        if (count > left.Count) all[..count].Sort();
        return new(all[..count], left.Shifts);
    }

    private static void Extract(
        MatrixView gram, ReadOnlySpan<int> both, ReadOnlySpan<int> left, ReadOnlySpan<int> right, MatrixSpan products, Workspace workspace)
    {
        Span<int> places = workspace.Take<int>(left.Length);
        for (int i = 0; i < left.Length; i++) places[i] = both.BinarySearch(left[i]);
        for (int k = 0; k < right.Length; k++)
            MatrixCopy.Gather(gram.Slice(0, both.BinarySearch(right[k]), gram.Rows, 1), places, products.Slice(0, k, left.Length, 1));
    }

    private readonly ref struct StripeJob(ColumnOperand left, int top, MatrixView right, MatrixSpan products, int stripeColumns) : IJob
    {
        private readonly ColumnOperand _left = left;
        private readonly MatrixView _right = right;
        private readonly MatrixSpan _products = products;

        public void Run(int piece, Workspace workspace)
        {
            int start = piece * stripeColumns, count = Math.Min(stripeColumns, _left.Columns - start);
            var stripe = new RowBatches(new(_left.Matrix, _left.Chosen.Slice(start, count)) { RowScales = _left.RowScales }, workspace);
            for (int done = 0; done < _right.Rows; done += RowBatches.UsualRows)
            {
                using Workspace.Frame frame = workspace.Enter();
                MatrixView own = stripe.Read(top + done, Math.Min(RowBatches.UsualRows, _right.Rows - done), workspace).Dense;
                BlockedProduct.Add(1, own, _right.Slice(done, 0, own.Rows, _right.Columns), _products.Slice(start, 0, count, _right.Columns), workspace);
            }
        }
    }

    /// <summary>With lists, each lane's dense sums are the dense columns against themselves, then against every position.</summary>
    private readonly ref struct LaneJob(RowBatches batches, MatrixSpan first, MatrixSpan others, MatrixSpan denseSums) : IRowJob
    {
        private readonly RowBatches _batches = batches;
        private readonly MatrixSpan _first = first;
        private readonly MatrixSpan _others = others;
        private readonly MatrixSpan _denseSums = denseSums;

        private int Size => _first.Rows;

        private int DenseCount => _batches.DensePositions.Length;

        public void Run(int lane, int top, int count, Workspace workspace)
        {
            RowBatch batch = _batches.Read(top, count, workspace);
            BlockedProduct.AddGram(1, new(batch.Dense) { IsRough = _batches.IsRough }, _batches.HasLists ? AmongDense(lane) : Triangle(lane), workspace);
            if (!_batches.HasLists) return;
            MatrixSpan byRows = workspace.Matrix(_denseSums.Rows, count);
            for (int d = 0; d < byRows.Rows; d++) Spread(d < DenseCount ? batch.Dense.Column(d) : workspace.Zeros(count), ref byRows.At(d, 0), byRows.Rows);
            AddEntries(batch, byRows, AgainstDense(lane), Triangle(lane));
        }

        /// <summary>Adds everything that a lane summed apart to the result.</summary>
        [MethodImpl(Hot)]
        public void Collect(int lane)
        {
            for (int j = 0; j < Size && lane > 0; j++) Vectors.AddScaled(1, Triangle(lane).Column(j)[j..], _first.Column(j)[j..]);
            if (!_batches.HasLists) return;
            ReadOnlySpan<int> dense = _batches.DensePositions;
            MatrixView among = AmongDense(lane), against = AgainstDense(lane);
            for (int d = 0; d < dense.Length; d++)
            {
                for (int e = d; e < dense.Length; e++) _first.At(dense[e], dense[d]) += among.At(e, d);
                for (int position = 0; position < Size; position++)
                    _first.At(Math.Max(position, dense[d]), Math.Min(position, dense[d])) += against.At(d, position);
            }
        }

        [MethodImpl(Hot)]
        private static void Spread(ReadOnlySpan<double> column, ref double first, nint stride)
        {
            for (int i = 0; i < column.Length; i++) At(ref first, i * stride) = column[i];
        }

        [MethodImpl(Hot)]
        private static void AddEntries(in RowBatch batch, MatrixView denseByRows, MatrixSpan againstDense, MatrixSpan triangle)
        {
            nint width = denseByRows.Rows, stride = triangle.View.ColumnStride;
            ref double corner = ref triangle.At(0, 0), firstSums = ref againstDense.At(0, 0);
            for (int i = 0; i < batch.Rows; i++)
            {
                ReadOnlySpan<int> positions = batch.Positions(i);
                ref double values = ref Start(batch.Values(i)), dense = ref denseByRows.At(0, i);
                ref int places = ref MemoryMarshal.GetReference(positions);
                for (int a = 0; a < positions.Length; a++)
                {
                    double value = At(ref values, a);
                    ref double column = ref At(ref corner, positions[a] * stride), sums = ref At(ref firstSums, positions[a] * width);
                    for (nint b = a; b < positions.Length; b++) At(ref column, Unsafe.Add(ref places, b)) += value * At(ref values, b);
                    for (nint d = 0; d < width; d += Width) Store(Fma(new(value), Load(ref dense, d), Load(ref sums, d)), ref sums, d);
                }
            }
        }

        private MatrixSpan Triangle(int lane) => lane == 0 ? _first : _others.Slice(0, (lane - 1) * Size, Size, Size);

        private MatrixSpan AmongDense(int lane) => _denseSums.Slice(0, lane * (DenseCount + Size), DenseCount, DenseCount);

        private MatrixSpan AgainstDense(int lane) => _denseSums.Slice(0, (lane * (DenseCount + Size)) + DenseCount, _denseSums.Rows, Size);
    }
}
