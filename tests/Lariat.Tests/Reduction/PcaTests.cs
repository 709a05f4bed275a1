namespace Lariat.Tests;

public class PcaTests
{
    [Theory]
    [InlineData(300, 10)]
    [InlineData(11, 200)]
    public void SmallComponentsStayAccurate(int rows, int columns)
    {
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, 10).Select(k => Math.Pow(10, -k))];
        Matrix left = random.Matrix(rows, 11), right = random.Matrix(columns, 10), x = new(rows, columns);
        left.Column(0).Fill(1);
        GramSchmidt.Factor(left, new Matrix(11, 11), new());
        GramSchmidt.Factor(right, new Matrix(10, 10), new());
        for (int k = 0; k < 10; k++) Vectors.Scale(values[k] * Math.Sqrt(rows - 1), left.Column(k + 1));
        Products.Multiply(left.View.Slice(0, 1, rows, 10), right.View.Transpose(), x, new());

        PrincipalComponents pca = Pca.Fit(x, new() { Standardize = false });
        Near.Each(values, pca.StandardDeviations, 1e-6);
        for (int k = 0; k < 10; k++) Assert.Equal(1, Math.Abs(Vectors.Dot(right.Column(k), pca.Loadings.Column(k))), 1e-6);
    }

    [Fact]
    public void ColumnsOfWildlyDifferentScalesKeepEveryComponent()
    {
        Matrix x = new Random(1).Matrix(50, 3, 0.5);
        double determinant = Pca.Fit(x, new() { Standardize = false }).StandardDeviations.ToArray().Aggregate((a, b) => a * b);
        Vectors.Scale(1e-9, x.Column(0));
        Vectors.Scale(1e9, x.Column(2));
        Near.Equal(determinant, Pca.Fit(x, new() { Standardize = false }).StandardDeviations.ToArray().Aggregate((a, b) => a * b), 1e-12);
    }

    [Seeded(30)]
    public void ScoresAreUncorrelatedWithTheStatedSpread(int seed)
    {
        var random = new Random(seed);
        int rows = random.Next(3, 60), columns = random.Next(1, 60);
        Matrix x = random.Matrix(rows, columns, 0.5);
        Vectors.Add(1e6, x.Column(0), x.Column(0));
        PrincipalComponents pca = Pca.Fit(MatrixView.RowMajor([.. x.View.ToArray().Cast<double>()], rows, columns),
            new() { Standardize = random.Next(2) == 0 });
        Assert.Equal(Math.Min(rows - 1, columns), pca.Components);
        Matrix scores = new(rows, pca.Components), covariance = new(pca.Components, pca.Components), expected = new(pca.Components, pca.Components);
        pca.Score(x, scores);
        Products.Gram(scores, covariance, new(), 1.0 / (rows - 1));
        for (int k = 0; k < pca.Components; k++) expected[k, k] = pca.StandardDeviations[k] * pca.StandardDeviations[k];
        Near.Equal(expected, covariance, 1e-10);
        Assert.Equal(1, pca.CumulativeProportions[^1], 1e-12);
    }

    [Theory]
    [InlineData(12, 1.0)]
    [InlineData(12, 1e-8)]
    [InlineData(210, 1.0)]
    public void DroppingForKmoEqualsStartingWithoutThoseColumns(int columns, double noise)
    {
        var random = new Random(2);
        Matrix x = random.Matrix(600, columns);
        double[] common = random.Normals(600);
        for (int j = 0; j < columns; j++) Vectors.AddScaled(j % 4 == 1 ? 0 : 1, common, x.Column(j));
        for (int row = 0; row < 600; row++) x[row, 5] = x[row, 0] - x[row, 2] + (noise * x[row, 5]);
        PrincipalComponents pca = Pca.Fit(x, new() { MinimumKmo = 0.7 });
        SamplingAdequacy actual = pca.Adequacy!;
        int[] kept = [.. Enumerable.Range(0, columns).Except(actual.Dropped.Select(dropped => dropped.Column))];
        PrincipalComponents fresh = Pca.Fit(x.Columns(kept));
        Assert.NotEmpty(actual.Dropped);
        Assert.All(fresh.Adequacy!.ColumnKmo.ToArray(), kmo => Assert.InRange(kmo, 0.7, 1));
        Near.Each([fresh.Adequacy.Kmo, fresh.Adequacy.BartlettStatistic, .. fresh.Adequacy.ColumnKmo],
            [actual.Kmo, actual.BartlettStatistic, .. actual.ColumnKmo.ToArray().At(kept)], 1e-9);
        Near.Each([.. fresh.StandardDeviations, .. fresh.Proportions], [.. pca.StandardDeviations, .. pca.Proportions], 1e-10);
    }

    [Fact]
    public void AWeightOfZeroLeavesARowOut()
    {
        Matrix x = new Random(3).Matrix(30, 4, 0.5);
        PrincipalComponents weighted = Pca.Fit(x, new() { Standardize = false }, [.. Enumerable.Range(0, 30).Select(row => row < 20 ? 3.0 : 0)]);
        Near.Each(Pca.Fit(x.Part(Enumerable.Range(0, 20)), new() { Standardize = false }).StandardDeviations, weighted.StandardDeviations, 1e-12);
    }

    [Fact]
    public void ScoringARowAllocatesNothing()
    {
        Matrix x = new Random(4).Matrix(30, 9);
        PrincipalComponents pca = Pca.Fit(x);
        double[] row = x.Row(0), scores = new double[2];
        Allocation.None(() => pca.Score(row, scores));
    }

    [Fact]
    public void WideDataAreCopiedOnlyOnce()
    {
        Matrix x = new Random(5).Matrix(100, 25_000);
        Assert.InRange(Allocation.Bytes(() => Pca.Fit(x, new() { Components = 2 })), 0, 1.6 * sizeof(double) * x.Data.Length);
    }
}
