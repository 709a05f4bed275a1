using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>Checks of a matrix's layout, in the manner of <see cref="Guard"/>.</summary>
internal static class MatrixGuard
{
    /// <summary>A square matrix whose columns are contiguous, as the factorisations need.</summary>
    public static void SquareByColumns(in MatrixView matrix, [CallerArgumentExpression(nameof(matrix))] string name = "")
    {
        if (matrix.Rows != matrix.Columns || !matrix.HasContiguousColumns) ThrowNotSquare(matrix, name);
    }

    [DoesNotReturn]
    private static void ThrowNotSquare(in MatrixView matrix, string name) => throw new ArgumentException(
        $"{name} must be square and column-major, but is {matrix.Rows} × {matrix.Columns} with row stride {matrix.RowStride}.", name);
}
