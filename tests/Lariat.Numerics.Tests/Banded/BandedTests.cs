namespace Lariat.Numerics.Tests;

public class BandedTests
{
    [Seeded]
    public void CholeskyQRAndTheInverseAgreeWithDenseAlgebra(int seed)
    {
        var random = new Random(seed);
        var workspace = new Workspace();
        int n = random.Next(1, 30), width = random.Next(1, 8), each = random.Next(3, 12);
        Matrix x = new(n * each, n), triangle = new(width, n), gram = new(n, n), band = new(width, n), inverse = new(width, n);
        double[] y = random.Normals(x.Rows), rotated = new double[n], expected = new double[n];
        double squares = 0;
        for (int first = 0; first < n; first++)
        {
            var block = new Matrix(each, width + 1);
            for (int i = 0; i < each; i++)
            {
                for (int d = 0; d < Math.Min(width, n - first); d++) block[i, d] = x[(first * each) + i, first + d] = random.Normal();
                block[i, width] = y[(first * each) + i];
            }

            squares += BandedQR.AddRows(triangle, rotated, first, block);
        }

        Products.Gram(x, gram, workspace);
        Products.Multiply(x.View.Transpose(), y, expected);
        double[] solved = [.. expected];
        for (int j = 0; j < n; j++) gram.Column(j)[j..Math.Min(n, j + width)].CopyTo(band.Column(j));
        Assert.True(Cholesky.TryFactor(gram, workspace) && BandedCholesky.TryFactor(band));
        Cholesky.Solve(gram, expected);
        BandedCholesky.Solve(band, solved);
        BandedQR.Solve(triangle, rotated);
        Near.Equal(band, triangle, 1e-10);
        Near.Equal(expected, solved, 1e-9);
        Near.Equal(expected, rotated, 1e-9);
        Products.Multiply(x, expected, y, -1, 1);
        Near.Equal(Vectors.Dot(y, y), squares, 1e-10);

        for (int j = 0; j < n; j++)
        {
            double[] column = new double[n];
            column[j] = 1;
            Cholesky.Solve(gram, column);
            column.AsSpan(j..Math.Min(n, j + width)).CopyTo(inverse.Column(j));
        }

        BandedCholesky.InvertBand(band, band, workspace);
        Near.Equal(inverse, band, 1e-9);
    }

    [Fact]
    public void TheInverseKeepsItsDigitsOverALongSmoothBand()
    {
        // R takes second differences, so R⁻¹ has the rows 1, 2, 3, … and the diagonal of the inverse is a sum of squares.
        const int Order = 200_000;
        var band = new Matrix(3, Order);
        for (int j = 0; j < Order; j++) (band[0, j], band[1, j], band[2, j]) = (1, -2, 1);
        BandedCholesky.InvertBand(band, band, new());
        Near.Equal(Order * (Order + 1.0) * ((2.0 * Order) + 1) / 6, band[0, 0], 1e-7);
    }

    [Fact]
    public void RowsOfAnySizeMix()
    {
        var band = new Matrix(2, 2);
        double[] solution = new double[2];
        BandedQR.AddRow(band, solution, 0, [1, 0], 1);
        BandedQR.AddRow(band, solution, 0, [1e200, -1e200], 0);
        BandedQR.AddRow(band, solution, 1, [1, 0], 3);
        BandedQR.Solve(band, solution);
        Near.Equal([2, 2], solution, 1e-15);
    }

    [Fact]
    public void BadBandsAreRefused()
    {
        Assert.False(BandedCholesky.TryFactor(MatrixSpan.ColumnMajor([1, 2, 1, 0], 2, 2)));
        Assert.Throws<ArgumentException>(() => BandedCholesky.TryFactor(new double[2, 3]));
        Assert.Throws<ArgumentException>(() => BandedQR.AddRow(new Matrix(2, 3), new double[3], 0, new double[3], 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => BandedQR.AddRow(new Matrix(2, 3), new double[3], 3, new double[2], 0));
    }
}
