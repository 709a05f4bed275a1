namespace Lariat.Tests;

public class EmbeddingTests
{
    private static readonly Matrix X = new Random(1).Matrix(200, 8);
    private static readonly double[] Y = new Random(2).Response(X);
    private static readonly double[] Events = [.. Y.Select(y => y > 0 ? 1.0 : 0)];

    [Fact]
    public void ACancellationAndALambdaLastForOneCall()
    {
        var stop = new CancellationToken(canceled: true);
        (ElasticNetSolver lasso, LeastSquaresSolver squares, SplineSolver spline) = (new(), new(), new(new() { DegreesOfFreedom = 4 }));
        Assert.Throws<OperationCanceledException>(() => lasso.ForNextCall(cancellation: stop).CrossValidate(X, Y, Folds.Random()));
        Assert.Throws<OperationCanceledException>(() => squares.ForNextCall(stop).Fit(X, Y));
        Assert.Throws<OperationCanceledException>(() => spline.ForNextCall(cancellation: stop).Fit(X.Column(0), Y));
        Assert.Equal(ElasticNet.FitPath(X, Y, new() { Lambdas = [0.1] }).At(0).Coefficients, lasso.ForNextCall(0.1).FitPath(X, Y).At(0).Coefficients);
        Assert.Equal(ElasticNet.FitPath(X, Y).Points, lasso.FitPath(X, Y).Points);
        Assert.Equal(LeastSquares.Fit(X, Y).Deviance, squares.Fit(X, Y).Deviance);
        Assert.Equal(SmoothingSpline.Fit(X.Column(0), Y, new() { Lambda = 2 }).Summary, spline.ForNextCall(2).Fit(X.Column(0), Y).Summary);
        Assert.Equal(4, spline.Fit(X.Column(0), Y).Summary.DegreesOfFreedom, 1e-5);
        Assert.Throws<ArgumentException>(() => lasso.ForNextCall(-1));

        foreach (Family family in (Family[])[Family.Gaussian, Family.Binomial])
        {
            var glm = new GlmSolver(new() { Family = family, Cancellation = stop });
            Assert.Throws<OperationCanceledException>(() => glm.Fit(X, Events));
            Assert.True(glm.ForNextCall(CancellationToken.None).Fit(X, Events).Converged);
        }
    }

    [Fact]
    public void EveryFamilyGivesItsChosenModelAlike()
    {
        Folds folds = Folds.Random(4);
        CrossValidatedPath lasso = ElasticNet.CrossValidate(X, Y, folds);
        (RidgePath ridge, ComponentPath components, SubsetPath subsets) = (Ridge.CrossValidate(X, Y, folds), ComponentRegression.CrossValidate(X, Y, folds), Subsets.CrossValidate(X, Y, folds));
        Assert.Equal(lasso.Path.At(lasso.Curve.WithinOneStandardError).Coefficients, lasso.Chosen().Coefficients);
        Assert.Equal(lasso.Path.At(lasso.Curve.Best).Coefficients, lasso.Chosen(ChoiceRule.Best).Coefficients);
        Assert.Same(ridge.At(ridge.Curve!.WithinOneStandardError), ridge.Chosen(ChoiceRule.OneStandardError));
        Assert.Same(components.WithComponents(components.BestComponents), components.Chosen());
        Assert.Equal(subsets.Best.ToModel().Coefficients, subsets.Chosen().Coefficients);
        Assert.Equal(X.Columns, Stepwise.Fit(X, Y).Chosen().Columns);
        Assert.Equal(2, QuantileRegression.Fit(X, Y, new() { Taus = [0.2, 0.8] }).Chosen<MultiResponseModel>().Responses.Length);
        Assert.Throws<InvalidOperationException>(() => lasso.Path.Chosen());

        CrossValidatedPath classes = ElasticNet.CrossValidate(X, Events, folds, new() { Family = Family.Multinomial });
        Assert.Equal(2, classes.Chosen<MultinomialModel>().Classes.Length);
        Assert.Contains("Chosen<MultinomialModel>()", Assert.Throws<InvalidOperationException>(classes.AtOneStandardError).Message);
    }

    [Seeded(40)]
    public void ABatchInAnyStorageHasTheBitsOfSingleRows(int seed)
    {
        var random = new Random(seed);
        (int rows, int columns) = (random.Next(1, 1500), random.Next(1, 45));
        double[][] jagged = [.. Enumerable.Range(0, rows).Select(_ => random.Normals(columns).Select(value => random.Next(3) == 0 ? value : 0).ToArray())];
        (Matrix byColumns, double[] byRows) = (Matrix.FromRows(jagged), [.. jagged.SelectMany(row => row)]);
        double[] spaced = [.. byRows.SelectMany(value => new[] { value, double.NaN })];
        int[] stored = [.. Enumerable.Range(0, byColumns.Data.Length).Where(entry => byColumns.Data[entry] != 0)];
        var sparse = new SparseMatrix(rows, Enumerable.Range(0, columns + 1).Select(j => stored.Count(entry => entry < j * rows)).ToArray(),
            Array.ConvertAll(stored, entry => entry % rows), Array.ConvertAll(stored, entry => byColumns.Data[entry]));
        var model = new MultinomialModel([.. Enumerable.Range(0, 3).Select(_ => LinearModel.Of(random.Normal(), random.Normals(columns)))]);
        LinearModel line = model.Classes[0];
        (double[] means, Matrix actual, Matrix expected) = (new double[rows], new(rows, 3), new(3, rows));
        for (int i = 0; i < rows; i++) model.Predict(jagged[i], expected.Column(i));

        foreach (Action predict in (Action[])[
            () => { line.Predict(byColumns, means); model.Predict(byColumns, actual); },
            () => { line.Predict(MatrixView.RowMajor(byRows, rows, columns), means); model.Predict(MatrixView.RowMajor(byRows, rows, columns), actual); },
            () => { line.Predict(new MatrixView(spaced, rows, columns, 2 * columns, 2), means); model.Predict(new MatrixView(spaced, rows, columns, 2 * columns, 2), actual); },
            () => { line.Predict(sparse, means); model.Predict(sparse, actual); }])
        {
            Array.Clear(means);
            Array.Clear(actual.Data);
            Allocation.None(predict);
            Assert.Equal(jagged.Select(row => line.Predict(row)), means);
            Assert.Equal(expected.Data, new Matrix(actual.View.Transpose()).Data);
        }
    }

    [Fact]
    public void ArraysOfAnyShapeAndNumberBecomeMatrices()
    {
        Assert.Equal([1, 3, 2, 4.5], Matrix.From(new float[,] { { 1, 2 }, { 3, 4.5f } }).Data);
        Assert.Equal([1, 3, 2, 4], Matrix.FromRows<int>([[1, 2], [3, 4]]).Data);
        Assert.Equal([0.5, 2], Vectors.From([0.5m, 2m]));
        Assert.Contains("rows[1] has 1 values, but rows[0] has 2", Assert.Throws<ArgumentException>(() => Matrix.FromRows<double>([[1, 2], [3]])).Message);
    }
}
