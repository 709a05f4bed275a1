namespace Lariat.Tests;

public class LeastSquaresTests
{
    [Seeded]
    public void WeightedResidualsAreOrthogonalToEveryColumn(int seed)
    {
        var random = new Random(seed);
        int p = random.Next(0, 30), n = p + random.Next(2, 600);
        Matrix x = random.Matrix(n, p, seed % 3 == 0 ? 0.999999 : 0.5);
        double[] y = random.Normals(n), weights = random.Uniforms(n, 0.1, 3), offset = random.Normals(n), fitted = new double[n], products = new double[p];
        bool intercept = random.Next(2) == 0;
        LinearFit fit = LeastSquares.Fit(random.Next(2) == 0 ? x.View : x.View.ToArray(), y, new() { Intercept = intercept }, weights, offset);
        fit.Model.Predict(x, fitted, offset);
        double[] weighted = [.. y.Select((value, i) => weights[i] * (value - fitted[i]))];
        Products.Multiply(x.View.Transpose(), weighted, products);
        Assert.All(products.Append(intercept ? weighted.Sum() : fit.Model.Intercept), product => Assert.InRange(product, -1e-8, 1e-8));
        Near.Equal(weighted.Select((value, i) => value * value / weights[i]).Sum(), fit.Deviance, 1e-10);
        Assert.Equal(fit.Rank, Vectors.Sum(fit.Diagnose(x, y, weights, offset).Leverage), 1e-9);
    }

    [Theory]
    [InlineData(1, 0, 1e-15)]
    [InlineData(0.1, 0, 1e-13)]
    [InlineData(1, 1e6, 1e-15)]
    public void WamplersPolynomialsAreRecovered(double ratio, double noise, double tolerance)
    {
        // The noise is a sixth difference, which is orthogonal to every quintic and so leaves the answer exact.
        double[] points = [.. Enumerable.Range(0, 21).Select(i => (double)i)], difference = [1, -6, 15, -20, 15, -6, 1];
        decimal[] exact = [.. Enumerable.Range(0, 6).Select(k => (decimal)Math.Pow(ratio, k))];
        double[] y = [.. points.Select((x, i) => (double)exact.Select((c, k) => c * (decimal)Math.Pow(x, k)).Sum() + (noise * difference[i % 7]))];
        LinearFit fit = LeastSquares.Fit(PolynomialBasis.Raw(5).Evaluate(points), y);
        Near.Each([.. exact.Select(c => (double)c)], Estimates(fit), tolerance);
        Assert.True(fit.Converged);
    }

    [Fact]
    public void ATenthDegreePolynomialFarFromZeroKeepsEveryColumn()
    {
        var random = new Random(1);
        double[] x = random.Uniforms(82, -9, -3), y = random.Normals(82);
        LinearFit raw = LeastSquares.Fit(PolynomialBasis.Raw(10).Evaluate(x), y),
            orthogonal = LeastSquares.Fit(PolynomialBasis.Orthogonal(x, 10).Evaluate(x), y);
        Assert.Equal((11, true), (raw.Rank, raw.Converged));
        Near.Each([orthogonal.Deviance, orthogonal.Table[10].Statistic, orthogonal.LeaveOneOut],
            [raw.Deviance, raw.Table[10].Statistic, raw.LeaveOneOut], 1e-5);
    }

    [Fact]
    public void CrossProductsAreUsedOnlyWhereTheyAreSafe()
    {
        var random = new Random(1);
        var solver = new LeastSquaresSolver();
        solver.Fit(random.Matrix(200, 10, 0.9), random.Normals(200));
        Assert.False(solver.Estimate.Factor.UsedRows);
        solver.Fit(random.Matrix(200, 10, 0.99999), random.Normals(200));
        Assert.True(solver.Estimate.Factor.UsedRows);
    }

    [Fact]
    public void ShiftsAndScalesCostNoDigits()
    {
        var random = new Random(1);
        Matrix x = random.Matrix(100, 3), moved = new(100, 3);
        for (int i = 0; i < 100; i++)
            (moved[i, 0], moved[i, 1], moved[i, 2]) = ((x[i, 0] = Math.Round(8 * x[i, 0])) + 1.7e9, x[i, 1] * 1e100, x[i, 2] * 1e-170);
        double[] y = random.Response(x);
        LinearFit plain = LeastSquares.Fit(x, y), fit = LeastSquares.Fit(moved, y);
        Near.Each([.. plain.Table.Skip(1).Select(row => row.Statistic), plain.LeaveOneOut],
            [.. fit.Table.Skip(1).Select(row => row.Statistic), fit.LeaveOneOut], 1e-12);
    }

    [Fact]
    public void DependentAndConstantColumnsAreLeftOut()
    {
        var random = new Random(1);
        Matrix x = random.Matrix(50, 3), wide = new(50, 5);
        for (int i = 0; i < 50; i++) (wide[i, 0], wide[i, 1], wide[i, 2], wide[i, 3], wide[i, 4]) = (0.1, x[i, 0], x[i, 1], x[i, 0] - x[i, 1] + 7, x[i, 2]);
        double[] y = random.Response(x);
        LinearFit plain = LeastSquares.Fit(x, y), fit = LeastSquares.Fit(wide, y);
        Assert.Equal([0, 3], fit.DependentColumns);
        double[] expected = Estimates(plain);
        Near.Each([expected[0], double.NaN, expected[1], expected[2], double.NaN, expected[3]], Estimates(fit), 1e-13);
        Near.Each([plain.Aic, plain.Model.StandardError([1, 2, 3]), plain.Model.Covariance()[0, 3]],
            [fit.Aic, fit.Model.StandardError([0.1, 1, 2, 6, 3]), fit.Model.Covariance()[0, 5]], 1e-12);
    }

    [Seeded(20)]
    public void CrossValidationEqualsRefitting(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(60, 4, seed % 2 == 0 ? 0.3 : 0.99999);
        double[] y = random.Response(x), weights = random.Uniforms(60), offset = random.Normals(60);

        // The last column belongs to one row, whose leverage is therefore 1.
        x.Column(3).Clear();
        (x[5, 3], weights[9]) = (1, 0);
        foreach (Folds folds in new[] { Folds.LeaveOneOut, Folds.Random(5, seed, repeats: 2), Folds.Random(4, seed), Folds.WalkForward(3) })
        {
            ValidationCurve expected = CrossValidation.Run(y, folds, (training, test, links) =>
            {
                double[] mask = new double[60], all = new double[60];
                foreach (int row in training) mask[row] = weights[row];
                LeastSquares.Fit(x, y, null, mask, offset).Model.Predict(x, all, offset);
                for (int i = 0; i < test.Length; i++) links[i, 0] = all[test[i]];
            }, null, weights);
            ValidationCurve curve = LeastSquares.CrossValidate(x, y, folds, null, weights, offset);
            Near.Each([expected.Mean[0], expected.StandardError[0]], [curve.Mean[0], curve.StandardError[0]], 1e-9);
        }

        MatrixView rest = x.View.Slice(0, 0, 60, 3);
        Near.Equal(LeastSquares.CrossValidate(rest, y, Folds.LeaveOneOut, null, weights).Mean[0], LeastSquares.Fit(rest, y, null, weights).LeaveOneOut, 1e-12);
        Assert.Equal(double.NaN, LeastSquares.Fit(x, y).LeaveOneOut);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void MomentsGiveTheFitOfTheRows(bool intercept)
    {
        var random = new Random(1);
        Matrix x = random.Matrix(300, 6, 0.8);
        x.Column(2).Fill(4);
        (double[] y, int[] labels, FoldMoments moments) = (random.Response(x), [.. Enumerable.Range(0, 300).Select(i => i % 5)], new(6, 5));
        moments.Add(x, y, labels);
        var options = new LeastSquaresOptions { Intercept = intercept };
        static double[] Summary(LinearFit fit) =>
            [.. Estimates(fit), .. fit.Table.Select(row => row.StandardError), fit.RSquared, fit.Aic, fit.Gcv, fit.Overall.Statistic];
        Near.Each(Summary(LeastSquares.Fit(x, y, options)), Summary(LeastSquares.Fit(moments, options)), 1e-10);
        Near.Equal(LeastSquares.CrossValidate(x, y, Folds.Given(labels), options).Mean, LeastSquares.CrossValidate(moments, options).Mean, 1e-11);
    }

    [Fact]
    public void MomentsRefuseWhatTheyCannotResolve()
    {
        var random = new Random(1);
        (Matrix x, FoldMoments perfect, FoldMoments dependent) = (random.Matrix(100, 4), new(4), new(4));
        perfect.Add(x, Simulated.Signal(x));
        Vectors.AddScaled(3e-6, x.Column(2), x.Column(0), x.Column(2));
        dependent.Add(x, random.Normals(100));
        Assert.Contains("nearly perfect", Assert.Throws<ArgumentException>(() => LeastSquares.Fit(perfect)).Message);
        Assert.Contains("column 2 nearly depends", Assert.ThrowsAny<ArgumentException>(() => LeastSquares.Fit(dependent)).Message);
    }

    [Fact]
    public void OrthogonalisationGivesEachPredictorsResidualAndTheSameCoefficients()
    {
        var random = new Random(1);
        Matrix x = random.Matrix(40, 4, 0.7);
        x.Column(1).CopyTo(x.Column(3));
        double[] y = random.Response(x);
        Orthogonalization result = LeastSquares.Orthogonalize(x, y);
        double[] Residuals(int column, int first, int count) =>
            LeastSquares.Fit(x.View.Slice(0, first, 40, count), x.Column(column))
                .Diagnose(x.View.Slice(0, first, 40, count), x.Column(column)).Residuals.ToArray();
        Near.Each(Estimates(LeastSquares.Fit(x, y)).AsSpan(1), result.Coefficients, 1e-12);
        Near.Equal(Residuals(0, 1, 2), result.ResidualsOnOthers.Column(0), 1e-13);
        Near.Equal(Residuals(1, 0, 1), result.ResidualsOnEarlier.Column(1), 1e-13);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.999999)]
    public void ARefitAllocatesNothingAndThreadsChangeNoBits(double correlation)
    {
        var random = new Random(1);
        Matrix x = random.Matrix(20_000, 12, correlation);
        (double[] y, double[] weights, double[] row, LeastSquaresSolver solver) = (random.Response(x), random.Uniforms(20_000), new double[12], new());
        LinearFit fit = solver.Fit(x, y, weights).ToOwned(), threaded = LeastSquares.Fit(x, y, new() { Threads = 3 }, weights);
        Allocation.None(() => solver.Fit(x, y, weights, weights).Predict(row));
        Allocation.None(() => fit.Model.StandardError(row));
        Assert.Equal(fit.Table, threaded.Table);
        Assert.Equal(fit.LeaveOneOut, threaded.LeaveOneOut);
        Assert.InRange(Allocation.Bytes(() => LeastSquares.Fit(x, y)), 0, 8 * 20_000 * 12);
    }

    [Fact]
    public void BadInputIsNamed()
    {
        Assert.Contains("fewer rows (3) than columns (4", Assert.Throws<ArgumentException>(() => LeastSquares.Fit(new Random(1).Matrix(3, 3), [1, 2, 3])).Message);
        Assert.Contains("x[1, 0]", Assert.Throws<ArgumentException>(() => LeastSquares.Fit(new[,] { { 1 }, { double.NaN }, { 2 } }, [1, 2, 3])).Message);
        Assert.Throws<ArgumentException>(() => new LeastSquaresSolver(new() { RankTolerance = -1 }));
        Assert.Throws<OperationCanceledException>(() => LeastSquares.Fit(new double[3, 1], [1, 2, 3], new() { Cancellation = new(canceled: true) }));
    }

    private static double[] Estimates(LinearFit fit) => [.. fit.Table.Select(row => row.Estimate)];
}
