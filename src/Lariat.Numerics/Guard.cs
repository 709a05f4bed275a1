using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

[module: SkipLocalsInit]

namespace Lariat.Numerics;

/// <summary>Size checks for the public boundary. The throws stand apart so that the checks inline.</summary>
internal static class Guard
{
    public static void Size(int actual, int expected, [CallerArgumentExpression(nameof(actual))] string what = "")
    {
        if (actual != expected) ThrowSize(actual, expected, what);
    }

    public static void Range(int start, int count, int length, [CallerArgumentExpression(nameof(start))] string what = "")
    {
        if ((ulong)(uint)start + (uint)count > (uint)length) ThrowRange(start, count, length, what);
    }

    /// <summary>A square matrix whose columns are contiguous, as the factorisations need.</summary>
    public static void SquareByColumns(in MatrixView matrix, [CallerArgumentExpression(nameof(matrix))] string name = "")
    {
        if (matrix.Rows != matrix.Columns || !matrix.HasContiguousColumns) ThrowNotSquare(matrix, name);
    }

    [DoesNotReturn]
    private static void ThrowSize(int actual, int expected, string what) =>
        throw new ArgumentException($"{what} is {actual}, but must be {expected}.", what.Split('.')[0]);

    [DoesNotReturn]
    private static void ThrowRange(int start, int count, int length, string what) =>
        throw new ArgumentOutOfRangeException(what, $"{count} entries from index {start} do not fit in {length}.");

    [DoesNotReturn]
    private static void ThrowNotSquare(in MatrixView matrix, string name) => throw new ArgumentException(
        $"{name} must be square and column-major, but is {matrix.Rows} × {matrix.Columns} with row stride {matrix.RowStride}.", name);
}
