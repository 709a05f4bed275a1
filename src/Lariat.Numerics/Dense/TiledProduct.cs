using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>factor·AᵀB, or its lower triangle if B is A.</summary>
internal readonly ref struct Product(double factor, Operand a, Operand b, bool symmetric)
{
    public readonly double Factor = factor;
    public readonly Operand A = a;
    public readonly Operand B = b;
    public readonly bool Symmetric = symmetric;
}

/// <summary>Adds a product to a matrix by packed, cache-sized blocks (Goto and van de Geijn, 2008), with one shape of tile and one type of entry.</summary>
internal static class TiledProduct<TTile, T> where TTile : ITile<T> where T : unmanaged
{
    private const int Depth = 256;
    private const int StripeColumns = 96;
    private const int SlabColumns = 22 * StripeColumns;
    private const int RowsPerLane = 8 * Depth;
    private const int MostLanes = 64;
    private const int LaneEntries = 1 << 21;
    private const long WorthThreads = 1 << 21;

    private static int TileRows
    {
        [MethodImpl(Inline)]
        get => MicroKernel.Height * TTile.Lanes;
    }

    public static void Add(in Product product, MatrixSpan c, Workspace workspace)
    {
        Guard.Size(product.B.Rows, product.A.Rows);
        Guard.Size(c.Rows, product.A.Columns);
        Guard.Size(c.Columns, product.B.Columns);
        if (c.Rows == 0 || c.Columns == 0) return;

        // A small result offers few tiles, so long operands are also cut into lanes of rows whose sums are added in order.
        int lanes = Math.Min(product.A.Rows / RowsPerLane, (int)Math.Min(MostLanes, LaneEntries / ((long)c.Rows * c.Columns)));
        if (lanes < 2)
        {
            AddRows(product, 0, product.A.Rows, c, workspace);
            return;
        }

        using Workspace.Frame frame = workspace.Enter();
        lanes &= ~1;
        var job = new LaneJob(product, lanes, workspace.Matrix(c.Rows, c.Columns * lanes));
        workspace.Run(lanes, ref job);
        for (int lane = 0; lane < lanes; lane++) AddTo(job.Sum(lane), c, product.Symmetric ? 0 : c.Columns);
    }

    private static void AddRows(in Product product, int start, int end, MatrixSpan c, Workspace workspace)
    {
        for (int top = start; top < end; top += Depth)
        {
            for (int left = 0; left < c.Columns; left += SlabColumns)
            {
                using Workspace.Frame frame = workspace.Enter();
                int depth = Math.Min(Depth, end - top), width = Math.Min(SlabColumns, c.Columns - left);
                bool parallel = (long)depth * width * c.Rows >= WorthThreads;
                Span<T> panels = workspace.Take<T>(Packing<TTile, T>.PanelCount(width) * Packing<TTile, T>.PanelLength(depth));
                var pack = new PackJob(product.B, top, depth, left, width, panels);
                Run(Stripes(width), ref pack, workspace, parallel);
                var multiply = new StripeJob(product, top, depth, left, width, panels, c);
                Run(Stripes(c.Rows - (product.Symmetric ? left : 0)), ref multiply, workspace, parallel);
            }
        }
    }

    private static void Run<TJob>(int pieces, scoped ref TJob job, Workspace workspace, bool parallel) where TJob : IJob, allows ref struct
    {
        if (parallel) workspace.Run(pieces, ref job);
        else for (int piece = 0; piece < pieces; piece++) workspace.RunPiece(piece, ref job);
    }

    private static int Stripes(int columns) => (columns + StripeColumns - 1) / StripeColumns;

    /// <summary>Adds the entries (i, j) of a column-major source with j − i at most <paramref name="above"/>.</summary>
    [MethodImpl(Hot)]
    private static void AddTo(MatrixView source, MatrixSpan c, int above)
    {
        for (int j = 0; j < c.Columns; j++)
        {
            int i = Math.Max(0, j - above);
            for (; c.View.RowStride == 1 && i <= c.Rows - Width; i += Width) Store(Load(ref c.At(i, j), 0) + Load(ref source.At(i, j), 0), ref c.At(i, j), 0);
            for (; i < c.Rows; i++) c.At(i, j) += source.At(i, j);
        }
    }

    private readonly ref struct LaneJob(Product product, int lanes, MatrixSpan sums) : IJob
    {
        private readonly Product _product = product;
        private readonly MatrixSpan _sums = sums;

        public MatrixSpan Sum(int lane) => _sums.Slice(0, lane * _product.B.Columns, _sums.Rows, _product.B.Columns);

        public void Run(int piece, Workspace workspace)
        {
            long rows = _product.A.Rows;
            Sum(piece).Clear();
            AddRows(_product, (int)(rows * piece / lanes), (int)(rows * (piece + 1) / lanes), Sum(piece), workspace);
        }
    }

    private readonly ref struct PackJob(Operand source, int top, int depth, int left, int width, Span<T> panels) : IJob
    {
        private readonly Operand _source = source;
        private readonly Span<T> _panels = panels;

        public void Run(int piece, Workspace workspace)
        {
            int first = piece * StripeColumns;
            Span<T> own = _panels[(first / TTile.Lanes * Packing<TTile, T>.PanelLength(depth))..];
            Packing<TTile, T>.Pack(_source, top, depth, left + first, Math.Min(StripeColumns, width - first), own);
        }
    }

    /// <summary>One stripe of C's rows: its panels of A stay in the second-level cache while B's pass through the first.</summary>
    private readonly ref struct StripeJob(Product product, int top, int depth, int left, int width, Span<T> packedB, MatrixSpan c) : IJob
    {
        private readonly Product _product = product;
        private readonly Span<T> _packedB = packedB;
        private readonly MatrixSpan _c = c;

        [MethodImpl(Hot)]
        public unsafe void Run(int piece, Workspace workspace)
        {
            // From the bottom up, so that a triangle's longest stripes start first.
            int first = (Stripes(_c.Rows) - 1 - piece) * StripeColumns, end = Math.Min(_c.Rows, first + StripeColumns);
            int length = Packing<TTile, T>.PanelLength(depth);
            bool symmetric = _product.Symmetric, shared = symmetric && first < left + width;
            Span<T> packedA = shared ? _packedB[((first - left) / TTile.Lanes * length)..]
                : workspace.Take<T>(Packing<TTile, T>.PanelCount(end - first) * length);
            if (!shared) Packing<TTile, T>.Pack(_product.A, top, depth, first, end - first, packedA);

            MatrixSpan edge = workspace.Matrix(TileRows, TTile.Columns);
            double factor = _product.Factor;
            nint stride = _c.View.ColumnStride;
            fixed (T* a = packedA, b = _packedB)
            fixed (double* c = &_c.At(0, 0), spare = &edge.At(0, 0))
            {
                for (int j = left; j < left + width && !(symmetric && j >= end); j += TTile.Columns)
                {
                    T* columns = b + ((j - left) / TTile.Lanes * (nint)length) + ((j - left) % TTile.Lanes);
                    int across = Math.Min(TTile.Columns, left + width - j);
                    for (int i = first; i < end; i += TileRows)
                    {
                        if (symmetric && i + TileRows <= j) continue;
                        T* rows = a + ((i - first) / TTile.Lanes * (nint)length);
                        bool whole = i + TileRows <= end && across == TTile.Columns && !(symmetric && i < j + across - 1);
                        if (whole && _c.View.RowStride == 1)
                        {
                            double* tile = c + i + (j * stride);
                            PrefetchTile(ref *tile, stride);
                            TTile.Accumulate(depth, rows, columns, length, &factor, tile, stride);
                            continue;
                        }

                        new Span<double>(spare, TileRows * TTile.Columns).Clear();
                        TTile.Accumulate(depth, rows, columns, length, &factor, spare, TileRows);
                        AddTo(edge, _c.Slice(i, j, Math.Min(TileRows, end - i), across), symmetric ? i - j : across);
                    }
                }
            }
        }

        [MethodImpl(Inline)]
        private static void PrefetchTile(ref double tile, nint stride)
        {
            for (nint j = 0; j < TTile.Columns; j++)
            {
                for (nint i = 0; i < TileRows - 7; i += 8) Prefetch(ref tile, (j * stride) + i);
                Prefetch(ref tile, (j * stride) + TileRows - 1);
            }
        }
    }
}
