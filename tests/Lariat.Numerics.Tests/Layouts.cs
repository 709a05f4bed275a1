namespace Lariat.Numerics.Tests;

/// <summary>Matrices in every layout, and the textbook loops that kernels are held against.</summary>
internal static class Layouts
{
    /// <summary>Random entries by rows or by columns, with gaps that are full of NaN.</summary>
    public static MatrixSpan AnyLayout(this Random random, int rows, int columns)
    {
        int step = random.Next(4) == 0 ? 2 : 1, gap = random.Next(3);
        (int rowStride, int columnStride) = random.Next(2) == 0 ? (step, (rows * step) + gap) : ((columns * step) + gap, step);
        double[] data = new double[(rows * rowStride) + (columns * columnStride) + 1];
        Array.Fill(data, double.NaN);
        var matrix = new MatrixSpan(data.AsSpan(1), rows, columns, rowStride, columnStride);
        random.Matrix(rows, columns).View.CopyTo(matrix);
        return matrix;
    }

    public static Matrix Times(MatrixView a, MatrixView b)
    {
        var product = new Matrix(a.Rows, b.Columns);
        for (int i = 0; i < a.Rows; i++)
        {
            for (int j = 0; j < b.Columns; j++)
            {
                for (int k = 0; k < a.Columns; k++) product[i, j] += a[i, k] * b[k, j];
            }
        }

        return product;
    }

    public static Matrix LowerTriangle(MatrixView square)
    {
        var lower = new Matrix(square);
        for (int j = 0; j < lower.Columns; j++) lower.Column(j)[..j].Clear();
        return lower;
    }
}
