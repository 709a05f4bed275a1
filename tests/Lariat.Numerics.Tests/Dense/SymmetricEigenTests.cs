namespace Lariat.Numerics.Tests;

public class SymmetricEigenTests
{
    private static readonly Dictionary<string, Func<int, int, double>> HardCases = new()
    {
        ["zero"] = (_, _) => 0,
        ["identity"] = (i, j) => i == j ? 1 : 0,
        ["ones"] = (_, _) => 1,
        ["equal correlations"] = (i, j) => i == j ? 1 : 0.9,
        ["Hilbert"] = (i, j) => 1.0 / (i + j + 1),
        ["Wilkinson"] = (i, j) => i == j ? Math.Abs(i - 75) : i == j + 1 ? 1 : 0,
        ["glued Wilkinson"] = (i, j) => i == j ? Math.Abs((i % 21) - 10) : i != j + 1 ? 0 : i % 21 == 0 ? 1e-10 : 1,
        ["zero diagonal"] = (i, j) => i == j + 1 ? -1 : 0,
        ["graded"] = (i, j) => Math.Sin(i + (3 * j) + 1) * Math.Pow(0.1, i + j),
        ["clustered"] = (i, j) => (i == j ? 1 : 0) + (1e-14 * Math.Sin(i * j)),
        ["huge"] = (i, j) => 1e300 * Math.Sin(i * j),
        ["tiny"] = (i, j) => 1e-303 * Math.Sin(i * j),
    };

    public static TheoryData<string> HardNames => [.. HardCases.Keys];

    [Fact]
    public void EverySizeUpToSeventyDecomposes()
    {
        for (int n = 0; n <= 70; n++) AssertDecomposes(new Random(n).Matrix(n, n));
    }

    [Theory]
    [MemberData(nameof(HardNames))]
    public void HardMatricesDecompose(string name) => AssertDecomposes(Lower(151, HardCases[name]));

    [Seeded(30)]
    public void GramMatricesOfAnyRankAndGradingDecompose(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(33, 140);
        Matrix x = random.Matrix(random.Next(1, 2 * n), n, 0.99 * random.NextDouble()), gram = new(n, n);
        double spread = random.Next(3) * 4;
        for (int j = 0; j < n; j++) Vectors.Scale(Math.Pow(10, spread * random.NextDouble()), x.Column(j));
        Products.Gram(x, gram, new());
        AssertDecomposes(gram);
    }

    [Fact]
    public void TheSecondDifferenceHasItsKnownEigenvalues()
    {
        const int N = 300;
        double[] values = AssertDecomposes(Lower(N, (i, j) => i == j ? 2 : i == j + 1 ? -1 : 0));
        Near.Equal([.. Enumerable.Range(1, N).Select(k => 2 + (2 * Math.Cos(k * Math.PI / (N + 1))))], values, 1e-14);
    }

    [Fact]
    public void ThreadsDoNotChangeTheBits()
    {
        Matrix one = new Random(1).Matrix(420, 420), three = new(one);
        SymmetricEigen.Decompose(one, new double[420], new(1));
        SymmetricEigen.Decompose(three, new double[420], new(3));
        Assert.Equal(one.Data, three.Data);
    }

    [Fact]
    public void AGrownWorkspaceAllocatesNothing()
    {
        Matrix source = new Random(2).Matrix(90, 90), matrix = new(90, 90);
        double[] values = new double[90];
        var workspace = new Workspace();
        Allocation.None(() =>
        {
            source.View.CopyTo(matrix);
            SymmetricEigen.Decompose(matrix, values, workspace);
        });
    }

    [Fact]
    public void AnEntryThatIsNotFiniteIsNamed() => Assert.Contains("[2, 1]", Assert.Throws<ArgumentException>(
        () => SymmetricEigen.Decompose(Lower(3, (i, j) => (i, j) == (2, 1) ? double.NaN : 1), new double[3], new())).Message);

    /// <summary>The upper triangle is NaN, which shows if it is read.</summary>
    private static Matrix Lower(int n, Func<int, int, double> entry)
    {
        var matrix = new Matrix(n, n);
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < n; i++) matrix[i, j] = i >= j ? entry(i, j) : double.NaN;
        }

        return matrix;
    }

    private static double[] AssertDecomposes(Matrix matrix)
    {
        int n = matrix.Rows;
        Matrix vectors = new(matrix), product = new(n, n);
        double[] values = new double[n];
        SymmetricEigen.Decompose(vectors, values, new());
        Assert.Equal(values.OrderDescending(), values);
        MatrixCopy.MirrorLower(matrix);
        Products.Multiply(matrix, vectors, product, new());
        for (int j = 0; j < n; j++)
        {
            Vectors.AddScaled(-values[j], vectors.Column(j), product.Column(j));
            Assert.InRange(Vectors.Norm(product.Column(j)), 0, 1e-14 * Vectors.MaxAbs(values));
            for (int k = 0; k <= j; k++) Assert.Equal(j == k ? 1 : 0, Vectors.Dot(vectors.Column(j), vectors.Column(k)), 1e-14);
        }

        return values;
    }
}
