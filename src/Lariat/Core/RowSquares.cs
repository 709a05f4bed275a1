using System.Numerics;

namespace Lariat;

/// <summary>The squared length of each row of a column-major matrix.</summary>
internal static class RowSquares
{
    public static void Of(MatrixView matrix, Span<double> squares)
    {
        squares.Clear();
        for (int j = 0; j < matrix.Columns; j++) Loops.Map(default(AddSquare), matrix.Column(j), squares, squares);
    }

    private readonly struct AddSquare : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Simd.Fma(x, x, y);
    }
}
