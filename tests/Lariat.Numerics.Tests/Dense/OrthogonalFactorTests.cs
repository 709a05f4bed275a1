namespace Lariat.Numerics.Tests;

public class OrthogonalFactorTests
{
    private readonly Workspace _workspace = new();

    [Seeded]
    public void HouseholderGivesOrthonormalQAndRebuildsTheMatrix(int seed)
    {
        var random = new Random(seed);
        Matrix a = random.Matrix(random.Next(1, 70), random.Next(1, 25), 0.5), factors = new(a);
        (double[] scales, int[] order) = (new double[a.Columns], new int[a.Columns]);
        int rank = Householder.Factor(factors, scales, order, _workspace);
        Assert.Equal(Math.Min(a.Rows, a.Columns), rank);
        Matrix q = Identity(a.Rows, rank);
        Householder.MultiplyByQ(factors, scales, q, _workspace);
        Near.Equal(Identity(rank, rank), Times(q.View.Transpose(), q), 1e-14);
        Near.Equal(a, Times(q, Upper(factors, rank)), 1e-14);
        Householder.MultiplyByQ(factors, scales, q, _workspace, transposed: true);
        Near.Equal(Identity(a.Rows, rank), q, 1e-14);
    }

    [Fact]
    public void DependentColumnsMoveToTheEndInOrder()
    {
        Matrix a = WithDependentColumns(), factors = new(a), ordered = new(a.Rows, 9), q = Identity(a.Rows, 6), r = new(9, 9);
        (double[] scales, int[] order, int[] kept) = (new double[9], new int[9], new int[9]);
        Assert.Equal(6, Householder.Factor(factors, scales, order, _workspace));
        Assert.Equal([0, 1, 3, 5, 6, 8, 2, 4, 7], order);
        for (int j = 0; j < 9; j++) a.Column(order[j]).CopyTo(ordered.Column(j));
        Householder.MultiplyByQ(factors, scales, q, _workspace);
        Near.Equal(ordered, Times(q, Upper(factors, 6)), 1e-14);

        Householder.Triangle(a, r, _workspace);
        Assert.Equal(6, TallQr.RemoveDependentColumns(r, [.. Enumerable.Repeat(1e-9, 9)], kept));
        Assert.Equal(order[..6], kept[..6]);
        MatrixView independent = ordered.View.Slice(0, 0, a.Rows, 6), triangle = r.View.Slice(0, 0, 6, 6);
        Near.Equal(Times(independent.Transpose(), independent), Times(triangle.Transpose(), triangle), 1e-14);
        Assert.Equal(6, GramSchmidt.Factor(a, r, _workspace));
    }

    [Seeded(10)]
    public void TheTriangleIsTheSameInAnyLayoutAndOnAnyThreads(int seed)
    {
        var random = new Random(seed);
        Matrix a = random.Matrix(random.Next(1, 20_000), random.Next(1, 15), 0.5), r = new(a.Columns, a.Columns), again = new(a.Columns, a.Columns);
        Householder.Triangle(a, r, _workspace);
        Householder.Triangle(a.View.ToArray(), again, new(3));
        Near.Equal(Times(a.View.Transpose(), a), Times(r.View.Transpose(), r), 1e-13);
        Near.Equal(r, again, 0);
    }

    [Theory]
    [InlineData(GramSchmidtMethod.Classical, 1e-8, 1e-2)]
    [InlineData(GramSchmidtMethod.Modified, 1e-13, 1e-8)]
    [InlineData(GramSchmidtMethod.Reorthogonalized, 0, 2e-15)]
    public void EachGramSchmidtLosesTheOrthogonalityThatTheoryPredicts(GramSchmidtMethod method, double least, double most)
    {
        Matrix a = new(60, 9), r = new(9, 9);
        for (int k = 0; k < 540; k++) a[k / 9, k % 9] = Math.Pow(k / 9 / 59.0, k % 9);
        Matrix q = new(a);
        Assert.Equal(9, GramSchmidt.Factor(q, r, _workspace, method));
        Near.Equal(a, Times(q, r), 1e-14);
        Matrix products = Times(q.View.Transpose(), q);
        Assert.InRange(products.Data.Zip(Identity(9, 9).Data, (x, y) => Math.Abs(x - y)).Max(), least, most);
    }

    [Seeded]
    public void SvdRebuildsAnyShape(int seed)
    {
        var random = new Random(seed);
        AssertSvd(random.Matrix(random.Next(1, 50), random.Next(1, 50), 0.9));
    }

    [Fact]
    public void SvdOfASingularMatrixStillHasOrthonormalVectors()
    {
        Assert.All(AssertSvd(WithDependentColumns())[6..], value => Assert.InRange(value, 0, 1e-13));
        Assert.Equal([0, 0, 0], AssertSvd(new(5, 3)));
        Assert.Throws<ArgumentException>(() => Svd.Decompose(new[,] { { 1, double.NaN }, { 2, 3 } }, new double[2], default, default, _workspace));
    }

    [Fact]
    public void TinySingularValuesKeepTheirDigits()
    {
        Matrix a = new Random(1).Matrix(40, 6);
        GramSchmidt.Factor(a, new Matrix(6, 6), _workspace);
        double[] sizes = [1e-20, 1, 1e-40, 1e10, 1e-10, 1e-30];
        for (int j = 0; j < 6; j++) Vectors.Scale(sizes[j], a.Column(j));
        Near.Each([.. sizes.OrderDescending()], AssertSvd(a), 1e-14);
    }

    [Fact]
    public void NothingIsAllocated()
    {
        Matrix a = new Random(1).Matrix(300, 10), copy = new(a), r = new(10, 10);
        (double[] values, int[] order) = (new double[10], new int[10]);
        Allocation.None(() =>
        {
            Svd.Decompose(a, values, copy, r, _workspace);
            GramSchmidt.Factor(copy, r, _workspace);
            Householder.Factor(copy, values, order, _workspace);
            Householder.Triangle(a, r, _workspace);
        });
    }

    private static Matrix WithDependentColumns()
    {
        Matrix a = new Random(1).Matrix(30, 9);
        for (int i = 0; i < a.Rows; i++) (a[i, 2], a[i, 4], a[i, 7]) = (a[i, 0] - a[i, 1], 0, 3 * a[i, 5]);
        return a;
    }

    private static Matrix Identity(int rows, int columns)
    {
        var identity = new Matrix(rows, columns);
        for (int j = 0; j < columns; j++) identity[j, j] = 1;
        return identity;
    }

    private static Matrix Upper(Matrix factors, int rows)
    {
        var r = new Matrix(factors.View.Slice(0, 0, rows, factors.Columns));
        for (int j = 0; j < rows; j++) r.Column(j)[(j + 1)..].Clear();
        return r;
    }

    private Matrix Times(MatrixView a, MatrixView b)
    {
        var product = new Matrix(a.Rows, b.Columns);
        Products.Multiply(a, b, product, _workspace);
        return product;
    }

    private double[] AssertSvd(Matrix a)
    {
        int k = Math.Min(a.Rows, a.Columns);
        (Matrix u, Matrix v, double[] values, double[] alone) = (new(a.Rows, k), new(a.Columns, k), new double[k], new double[k]);
        Svd.Decompose(a, values, u, v, _workspace);
        Svd.Decompose(a, alone, default, default, _workspace);
        Near.Equal(values, alone, 1e-13);
        Assert.Equal(values.OrderDescending(), values);
        Near.Equal(Identity(k, k), Times(u.View.Transpose(), u), 1e-13);
        Near.Equal(Identity(k, k), Times(v.View.Transpose(), v), 1e-13);
        for (int j = 0; j < k; j++) Vectors.Scale(values[j], u.Column(j));
        Near.Equal(a, Times(u, v.View.Transpose()), 1e-13);
        return values;
    }
}
