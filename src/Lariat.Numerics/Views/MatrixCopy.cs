using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>Copies between layouts, by tiles so that neither side thrashes the cache.</summary>
internal static class MatrixCopy
{
    private const int Tile = 16;

    [MethodImpl(Simd.Hot)]
    public static void Run(MatrixView source, MatrixSpan destination)
    {
        if (!destination.View.HasContiguousColumns)
        {
            source = source.Transpose();
            destination = destination.Transpose();
        }

        if (source.HasContiguousColumns && destination.View.HasContiguousColumns)
        {
            for (int j = 0; j < source.Columns; j++) source.Column(j).CopyTo(destination.Column(j));
            return;
        }

        nint fromStep = source.RowStride, toStep = destination.View.RowStride;
        for (int top = 0; top < source.Rows; top += Tile)
        {
            int rows = Math.Min(Tile, source.Rows - top);
            for (int j = 0; j < source.Columns; j++)
            {
                ref double from = ref source.At(top, j), to = ref destination.At(top, j);
                for (nint i = 0; i < rows; i++) Unsafe.Add(ref to, i * toStep) = Unsafe.Add(ref from, i * fromStep);
            }
        }
    }

    /// <summary>Overwrites the upper triangle of a square matrix with the transpose of the lower.</summary>
    [MethodImpl(Simd.Hot)]
    public static void MirrorLower(MatrixSpan matrix)
    {
        for (int start = 0; start < matrix.Rows; start += Tile)
        {
            int size = Math.Min(Tile, matrix.Rows - start), below = matrix.Rows - start - size;
            for (int j = start; j < start + size; j++)
            {
                for (int i = j + 1; i < start + size; i++) matrix.At(j, i) = matrix.At(i, j);
            }

            Run(matrix.Slice(start + size, start, below, size).Transpose(), matrix.Slice(start, start + size, size, below));
        }
    }

    /// <summary>Copies the listed rows, in order.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Gather(MatrixView source, ReadOnlySpan<int> rows, MatrixSpan destination)
    {
        Guard.Size(destination.Rows, rows.Length);
        Guard.Size(destination.Columns, source.Columns);
        foreach (int row in rows) Guard.Range(row, 1, source.Rows);
        for (int j = 0; j < source.Columns; j++)
        {
            for (int i = 0; i < rows.Length; i++) destination.At(i, j) = source.At(rows[i], j);
        }
    }
}
