using System.Runtime.CompilerServices;
using static Lariat.Numerics.Reflectors;

namespace Lariat.Numerics;

/// <summary>The R of a QR factorisation by blocks of rows, in O(columns²) memory. Q is never kept.</summary>
internal static class TallQr
{
    private const int BlockRows = 256;
    private const int MostLanes = 16;
    private const int LaneEntries = 1 << 22;

    /// <inheritdoc cref="Triangle{TSource}"/>
    public static void Triangle(in Operand source, MatrixSpan r, Workspace workspace) => Triangle<Operand>(source, r, workspace);

    /// <summary>The square R of some rows, with zeros below a diagonal that is not negative.</summary>
    public static void Triangle<TSource>(TSource source, MatrixSpan r, Workspace workspace) where TSource : IRowSource, allows ref struct
    {
        MatrixGuard.SquareByColumns(r);
        Guard.Size(r.Columns, source.Columns);
        int size = r.Columns;
        if (size == 0) return;
        using Workspace.Frame frame = workspace.Enter();

        // Merging a lane costs as much as reading one row for each column, so lanes are kept much longer than that.
        int lanes = Math.Max(1, Math.Min(source.Rows / Math.Max(16 * BlockRows, 32 * size), Math.Min(MostLanes, LaneEntries / size / size)) & ~1);
        var job = new LaneJob<TSource>(source, lanes, r, workspace.Matrix(size, size * (lanes - 1)));
        workspace.Run(lanes, ref job);
        for (int lane = 1; lane < lanes; lane++) Absorb(r, job.Triangle(lane));
        for (int i = 0; i < size; i++) MakeDiagonalPositive(r, i, i);
    }

    /// <summary>Turns R into the triangle of R stacked on a column-major block of rows, which is overwritten.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Absorb(MatrixSpan r, MatrixSpan block)
    {
        Span<double> scales = stackalloc double[Group];
        for (int first = 0; first < r.Columns; first += Group)
        {
            int end = Math.Min(first + Group, r.Columns), rest = r.Columns - end;
            for (int k = first; k < end; k++)
            {
                scales[k - first] = Make(ref r.At(k, k), block.Column(k));
                for (int j = k + 1; j < end; j++) Apply(scales[k - first], block.Column(k), ref r.At(k, j), block.Column(j));
            }

            if (rest > 0) ApplyGroup(block.Slice(0, first, block.Rows, Group), scales, r.Slice(first, end, Group, rest), block.Slice(0, end, block.Rows, rest));
        }
    }

    /// <summary>
    /// Removes from a triangle each column j whose part orthogonal to the earlier kept ones is no longer than <c>floors[j]</c>.
    /// Columns beyond the floors, such as a response, always stay. Those that remain form a triangle at the top left.
    /// </summary>
    /// <returns>How many of the columns that have floors were kept; their indices are written to <paramref name="kept"/>.</returns>
    public static int RemoveDependentColumns(MatrixSpan r, ReadOnlySpan<double> floors, Span<int> kept)
    {
        int rank = 0;
        for (int j = 0, place = 0; j < r.Columns; j++)
        {
            Span<double> column = r.Column(j), tail = column[(place + 1)..(j + 1)];
            if (j < floors.Length && Vectors.Norm(column[place..(j + 1)]) <= floors[j]) continue;
            if (j < floors.Length) kept[rank++] = j;
            if (place < j)
            {
                double scale = Make(ref column[place], tail);
                for (int later = j + 1; later < r.Columns; later++) Apply(scale, tail, ref r[place, later], r.Column(later)[(place + 1)..(j + 1)]);
                tail.Clear();
                MakeDiagonalPositive(r, place, j);
                column.CopyTo(r.Column(place));
            }

            place++;
        }

        return rank;
    }

    private static void MakeDiagonalPositive(MatrixSpan r, int row, int column)
    {
        if (r[row, column] >= 0) return;
        for (int j = column; j < r.Columns; j++) r.At(row, j) = -r.At(row, j);
    }

    private readonly ref struct LaneJob<TSource>(TSource source, int lanes, MatrixSpan first, MatrixSpan others) : IJob
        where TSource : IRowSource, allows ref struct
    {
        private readonly TSource _source = source;
        private readonly MatrixSpan _first = first;
        private readonly MatrixSpan _others = others;

        public MatrixSpan Triangle(int lane) => lane == 0 ? _first : _others.Slice(0, (lane - 1) * _first.Columns, _first.Rows, _first.Columns);

        public void Run(int piece, Workspace workspace)
        {
            // The spare cache line keeps the columns from sharing cache sets.
            MatrixSpan r = Triangle(piece), buffer = workspace.Matrix(BlockRows + 8, r.Columns);
            r.Clear();
            int end = (int)(_source.Rows * (piece + 1L) / lanes);
            for (int top = (int)((long)_source.Rows * piece / lanes); top < end; top += BlockRows)
            {
                workspace.Cancellation.ThrowIfCancellationRequested();
                MatrixSpan block = buffer.Slice(0, 0, Math.Min(BlockRows, end - top), r.Columns);
                _source.ReadRows(top, block, workspace);
                Absorb(r, block);
            }
        }
    }
}
