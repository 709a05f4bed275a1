namespace Lariat.Tests;

public class ComponentRegressionTests
{
    [Seeded(30)]
    public void PlsIsLeastSquaresOnTheKrylovSpace(int seed)
    {
        var random = new Random(seed);
        int rows = random.Next(8, 40), columns = random.Next(4, 50);
        Matrix x = random.Matrix(rows, columns, 0.6), scores = new(rows, 3);
        double[] y = random.Response(x), direction = new double[columns];
        ComponentPath path = ComponentRegression.Fit(x, y, new() { Components = 3, Standardize = false, Intercept = false });
        for (int k = 0; k < 3; k++)
        {
            Products.Multiply(x.View.Transpose(), k == 0 ? y : scores.Column(k - 1), direction);
            Products.Multiply(x, direction, scores.Column(k));
            AssertSameFit(scores.Columns(Enumerable.Range(0, k + 1)), x, y, path, new() { Intercept = false }, []);
        }
    }

    [Seeded(30)]
    public void PcrIsLeastSquaresOnTheScores(int seed)
    {
        var random = new Random(seed);
        int rows = random.Next(8, 40), columns = random.Next(4, 50);
        Matrix x = random.Matrix(rows, columns, 0.6), scores = new(rows, 3);
        double[] y = random.Response(x), weights = random.Uniforms(rows, 0.5, 2);
        Pca.Fit(x, null, weights).Score(x, scores);
        AssertSameFit(scores, x, y, ComponentRegression.Fit(x, y, new() { Method = ComponentMethod.PrincipalComponents }, weights), new(), weights);
    }

    [Theory]
    [InlineData(ComponentMethod.PartialLeastSquares, 0.0)]
    [InlineData(ComponentMethod.PartialLeastSquares, 0.999999)]
    [InlineData(ComponentMethod.PrincipalComponents, 0.999999)]
    public void AllTheComponentsGiveLeastSquares(ComponentMethod method, double correlation)
    {
        var random = new Random(1);
        Matrix x = random.Matrix(400, 60, correlation);
        double[] y = random.Response(x);
        Near.Equal(LeastSquares.Fit(x, y).Model.Coefficients, ComponentRegression.Fit(x, y, new() { Method = method }).WithComponents(60).Coefficients, 1e-8);
    }

    [Theory]
    [InlineData(ComponentMethod.PartialLeastSquares)]
    [InlineData(ComponentMethod.PrincipalComponents)]
    public void TheRankBoundsTheComponents(ComponentMethod method)
    {
        var random = new Random(2);
        Matrix x = random.Matrix(50, 6);
        double[] y = random.Response(x);
        x.Column(1).Fill(0.1);
        x.Column(2).CopyTo(x.Column(5));
        ComponentPath path = ComponentRegression.Fit(x, y, new() { Method = method });
        Assert.Equal((4, 1, 0.0), (path.Components, Assert.Single(path.ConstantColumns), path.WithComponents(4).Coefficients[1]));
        Near.Each([LeastSquares.Fit(x, y).RSquared, path.WithComponents(4).Coefficients[2], 1],
            [path.RSquared[3], path.WithComponents(4).Coefficients[5], path.PredictorVariance[3]], 1e-10);
        Assert.Contains("which is 4", Assert.Throws<ArgumentException>(() => ComponentRegression.Fit(x, y, new() { Method = method, Components = 5 })).Message);
    }

    [Theory]
    [InlineData(ComponentMethod.PartialLeastSquares, 60, 8)]
    [InlineData(ComponentMethod.PartialLeastSquares, 20, 45)]
    [InlineData(ComponentMethod.PrincipalComponents, 60, 8)]
    [InlineData(ComponentMethod.PrincipalComponents, 20, 18)]
    public void RowsAndMomentsCrossValidateLikeRefits(ComponentMethod method, int rows, int columns)
    {
        var random = new Random(3);
        Matrix x = random.Matrix(rows, columns, 0.6);
        (double[] y, double[] weights, int[] folds) = (random.Response(x), random.Uniforms(rows, 0.5, 2), Refit.Dealt(rows, 4));
        for (int row = 0; row < rows; row++) x[row, 3] = row == 5 ? 1 : 0;
        var options = new ComponentRegressionOptions { Method = method };
        ComponentPath path = ComponentRegression.CrossValidate(x, y, Folds.Given(folds), options, weights);
        double[] expected = Refit.HeldOut(x, y, weights, folds, training =>
        {
            ComponentPath own = ComponentRegression.Fit(x.Part(training), y.At(training), options, weights.At(training));
            return Enumerable.Range(1, path.Components).Select(count => own.WithComponents(Math.Min(count, own.Components)));
        });
        Near.Each(expected, path.Curve!.Mean, 1e-9);
        Near.Each(expected, ComponentRegression.CrossValidate(Refit.Moments(x, y, weights, folds), options).Curve!.Mean, 1e-7);
        Assert.Equal(path.Curve.Mean, ComponentRegression.CrossValidate(x, y, Folds.Given(folds), options with { Threads = 3 }, weights).Curve!.Mean);
    }

    private static void AssertSameFit(Matrix scores, Matrix x, double[] y, ComponentPath path, LeastSquaresOptions options, double[] weights)
    {
        double[] expected = new double[x.Rows], actual = new double[x.Rows];
        LinearFit fit = LeastSquares.Fit(scores, y, options, weights);
        fit.Model.Predict(scores, expected);
        path.WithComponents(scores.Columns).Predict(x, actual);
        Near.Equal(expected, actual, 1e-9);
        Near.Equal(fit.RSquared, path.RSquared[scores.Columns - 1], 1e-9);
    }
}
