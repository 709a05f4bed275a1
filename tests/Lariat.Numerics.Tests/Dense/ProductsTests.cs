using CommunityToolkit.HighPerformance;

namespace Lariat.Numerics.Tests;

public class ProductsTests
{
    [Seeded(150)]
    public void MatrixProductsMatchPlainLoopsInEveryLayout(int seed)
    {
        var random = new Random(seed);
        int rows = random.Next(0, 110), inner = random.Next(random.Next(5) == 0 ? 600 : 30), columns = random.Next(0, 30);
        MatrixSpan a = random.AnyLayout(rows, inner), b = random.AnyLayout(inner, columns), c = random.AnyLayout(rows, columns);
        Matrix expected = Layouts.Times(a, b);
        expected.Span.Scale(2);
        for (int j = 0; j < columns; j++)
        {
            for (int i = 0; i < rows; i++) expected[i, j] -= c[i, j];
        }

        Products.Multiply(a, b, c, new Workspace(), 2, -1);
        Near.Equal(expected, c, 1e-13);
    }

    [Seeded(150)]
    public void MatrixTimesVectorMatchesPlainLoops(int seed)
    {
        var random = new Random(seed);
        MatrixSpan a = random.AnyLayout(random.Next(70), random.Next(70));
        double[] x = random.Normals(a.Columns), y = [.. Enumerable.Repeat(double.NaN, a.Rows)];
        Products.Multiply(a, x, y);
        Near.Equal(Layouts.Times(a, MatrixView.FromColumn(x)).Column(0), y, 1e-13);
    }

    [Fact]
    public void TheSymmetricProductMatchesPlainLoopsAtEverySize()
    {
        var random = new Random(1);
        for (int size = 1; size <= 50; size++)
        {
            Matrix a = random.Matrix(size, size);
            MatrixCopy.MirrorLower(a);
            double[] x = random.Normals(size), y = new double[size];
            SymmetricKernel.Subtract(a, [.. x.Select(value => -value)], y);
            Near.Equal(Layouts.Times(a, MatrixView.FromColumn(x)).Column(0), y, 1e-13);
        }
    }

    [Seeded(60)]
    public void GramMatchesPlainLoops(int seed)
    {
        var random = new Random(seed);
        MatrixSpan a = random.Next(6) == 0 ? random.AnyLayout(random.Next(4000, 9000), random.Next(1, 9))
            : random.AnyLayout(random.Next(300), random.Next(1, 105));
        MatrixSpan gram = random.AnyLayout(a.Columns, a.Columns);
        Products.Gram(a, gram, new Workspace());
        Near.Equal(Layouts.Times(a.Transpose(), a), gram, 1e-13);
    }

    [Theory]
    [InlineData(9000, 40)]
    [InlineData(300, 330)]
    public void GramHasTheSameBitsOnAnyThreadCount(int rows, int columns)
    {
        Matrix a = new Random(1).Matrix(rows, columns), one = new(columns, columns), many = new(columns, columns);
        Products.Gram(a, one, new Workspace(1));
        Products.Gram(a, many, new Workspace(5));
        Assert.Equal(one.Data, many.Data);
    }

    [Fact]
    public void ProductsAllocateNothingOverAWorkspace()
    {
        Matrix a = new Random(1).Matrix(300, 50), gram = new(50, 50), product = new(300, 50);
        var workspace = new Workspace();
        Allocation.None(() =>
        {
            Products.Gram(a, gram, workspace);
            Products.Multiply(a, gram, product, workspace);
            Assert.True(Cholesky.TryFactor(gram, workspace));
        });
    }

    [Fact]
    public void ViewsShareTheCallersMemory()
    {
        double[,] array = { { 1, 2, 3 }, { 4, 5, 6 }, { 7, 8, 9 } };
        MatrixView whole = array, block = new Span2D<double>(array, 1, 1, 2, 2);
        array[2, 1] = -8;
        Assert.Equal((-8, -8, 6), (whole[2, 1], block[1, 0], block.Transpose()[1, 0]));
    }

    [Fact]
    public void SizesThatDoNotFitAreRefused()
    {
        Assert.Contains("does not fit", Assert.Throws<ArgumentException>(() => MatrixView.ColumnMajor(new double[5], 2, 3)).Message);
        Assert.Throws<ArgumentException>(() => Products.Multiply(new Matrix(2, 3), new Matrix(2, 3), new Matrix(2, 3), new Workspace()));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Matrix(2, 3).View[2, 0]);
        Assert.Contains("rowIndices[1]", Assert.Throws<ArgumentException>(() => new SparseMatrix(3, new[] { 0, 2 }, new[] { 1, 3 }, new double[2])).Message);
    }
}
