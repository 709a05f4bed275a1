namespace Lariat.Tests;

/// <summary>Fits on which a solver can stop early, or see trouble that is not there.</summary>
public class HardFitTests
{
    private static readonly double[] Overlapping = [0, 0, 1, 0, 0, 1, 0, 1, 1, 1];

    [Theory]
    [InlineData(1e4)]
    [InlineData(1e10)]
    public void OneHugePenaltyFactorOnlyKeepsItsColumnOut(double factor)
    {
        PathCase problem = PathCase.Simple(new(1), 200, 5);
        ElasticNetPath path = (problem with { Options = new() { PenaltyFactors = [1, 1, 1, 1, factor] } }).Fit();
        Near.Equal(LeastSquares.Fit(problem.X.Columns([0, 1, 2, 3]), problem.Y).RSquared, path.Points[^1].DevianceRatio, 1e-3);
    }

    [Theory]
    [InlineData(1e8, 1)]
    [InlineData(1e12, 1)]
    [InlineData(-1e15, 0)]
    public void AFarRowOnTheRightSideChangesNothing(double far, double side)
    {
        double[] x = [.. Enumerable.Range(1, 10).Select(i => (double)i)], all = [.. x, far], y = [.. Overlapping, side];
        LinearFit expected = Glm.Fit(MatrixView.FromColumn(x), Overlapping, new() { Family = Family.Binomial });
        LinearFit fit = Glm.Fit(MatrixView.FromColumn(all), y, new() { Family = Family.Binomial });
        AdditiveFit additive = Additive.Fit(MatrixView.FromColumn(all), y, [], new() { Family = Family.Binomial });
        Assert.True(fit.Converged && additive.Converged && Stepwise.Fit(MatrixView.FromColumn(all), y, new() { Family = Family.Binomial }).Converged);
        Near.Each(expected.Model.Parameters(), fit.Model.Parameters(), 1e-7);
        Near.Each(expected.Model.Parameters(), [.. additive.Table.Select(row => row.Estimate)], 1e-6);
    }

    [Theory]
    [InlineData(Family.Binomial)]
    [InlineData(Family.Poisson)]
    [InlineData(Family.Multinomial)]
    public void APathSaysWhenColumnsWithoutAPenaltySeparate(Family family)
    {
        PathCase problem = PathCase.Simple(new(2), 120, 3, family);
        ElasticNetPath Fit(ElasticNetOptions options) => (problem with { Options = options with { Family = family } }).Fit();
        Assert.True(Fit(new() { Lambdas = [0.1, 0] }).Converged);
        for (int i = 0; i < 120; i++) problem.X[i, 0] = problem.Y[i] == 0 && i % 2 == 0 ? 1 : 0;
        Assert.Equal([false, true], Fit(new() { Lambdas = [0.01, 0] }).Points.ToArray().Select(point => point.Separated));
        Assert.All(Fit(new() { PenaltyFactors = [0, 1, 1], LambdaCount = 3 }).Points.ToArray(), point => Assert.True(point is { Separated: true, Converged: false }));
        Assert.True(Fit(new() { PenaltyFactors = [0, 1, 1], LowerBounds = [-3], UpperBounds = [3], LambdaCount = 3 }).Converged);
    }

    [Fact]
    public void AStrongSignalAtLambdaZeroIsNotSeparation()
    {
        var random = new Random(3);
        Matrix x = random.Matrix(2000, 2);
        double[] y = [.. x.Column(0).ToArray().Select(value => (10 * value) + random.Normal() > 0 ? 1.0 : 0)];
        ElasticNetPath path = ElasticNet.FitPath(x, y, new() { Family = Family.Binomial, Lambdas = [0] });
        Assert.True(path.Converged);
        Near.Equal(Glm.Fit(x, y, new() { Family = Family.Binomial }).Model.Parameters(), path.At(0).Parameters(), 1e-7);
    }

    [Fact]
    public void AQuantileFitAtLambdaZeroOnRawPowersIsOptimalOrSaysNot()
    {
        var random = new Random(4);
        double[] years = random.Uniforms(200, 1990, 2020), y = [.. years.Select(year => Math.Sin((year - 1990) / 3) + (0.1 * random.Normal()))];
        Matrix Powers(double origin) => new(MatrixView.ColumnMajor([.. Enumerable.Range(1, 6).SelectMany(k => years.Select(year => Math.Pow(year - origin, k)))], 200, 6));
        QuantileModel fit = QuantileRegression.Fit(Powers(0), y, new() { Penalty = new() { Lambdas = [0] } })[0];
        Assert.True(!fit.Converged || fit.Objective < 1.01 * QuantileRegression.Fit(Powers(2005), y)[0].Objective);
    }

    [Fact]
    public void ACurveWithNothingFiniteChoosesNothing()
    {
        PathCase problem = PathCase.Simple(new(5), 100, 2, Family.Poisson) with { Options = new() { Family = Family.Poisson, Lambdas = [0.1, 0.01], Measure = Measure.MeanSquaredError } };
        problem.X[7, 0] = 1e5;
        Assert.Contains("not finite for any candidate", Assert.Throws<ArgumentException>(() => problem.Validate(Folds.Given(Refit.Dealt(100, 5)))).Message);
        Assert.False(CrossValidation.Run(problem.Y, Folds.Random(2), (_, _, links) => links.Column(0).Fill(double.NaN)).Converged);
    }

    [Fact]
    public void AGridThatEndsWhileTheLossFallsIsNoticed()
    {
        PathCase problem = PathCase.Simple(new(6), 200, 4);
        bool IsShort(double[] lambdas) => (problem with { Options = new() { Lambdas = lambdas } }).Validate(Folds.Random(5)).Curve.IsImprovingAtEnd(lambdas);
        Assert.Equal((true, false), (IsShort([1, 0.6, 0.3]), IsShort([1, 0.01, 0.001])));
    }

    [Fact]
    public void MoreColumnsThanRowsOfLowerRankAreFittedByEveryModel()
    {
        var random = new Random(7);
        Matrix few = random.Matrix(12, 3), x = few.Columns(Enumerable.Range(0, 15).Select(j => j % 3));
        double[] y = [.. random.Response(few).Select(value => Math.Round(Math.Exp(1 + (value / 2))))];
        double expected = LeastSquares.Fit(few, y).Deviance;
        Near.Equal(expected, LeastSquares.Fit(x, y).Deviance, 1e-10);
        Near.Equal(expected, LeastSquares.Fit(Refit.Moments(x, y, [], new int[12])).Deviance, 1e-8);
        Near.Equal(expected, Stepwise.Fit(x, y, new() { Direction = StepDirection.Backward }).Start.Deviance, 1e-10);
        Near.Equal(expected, Subsets.Fit(x, y, new() { Method = SubsetMethod.Backward }).Subsets[^1].ResidualSumOfSquares, 1e-10);
        Near.Each(LeastSquares.CrossValidate(few, y, Folds.Random(3)).Mean, LeastSquares.CrossValidate(x, y, Folds.Random(3)).Mean, 1e-9);
        Near.Equal(Glm.Fit(few, y, new() { Family = Family.Poisson }).Deviance, Glm.Fit(x, y, new() { Family = Family.Poisson }).Deviance, 1e-9);
        Near.Equal(RobustRegression.Fit(few, y).Scale, RobustRegression.Fit(x, y).Scale, 1e-7);
        Near.Equal(QuantileRegression.Fit(few, y)[0].Objective, QuantileRegression.Fit(x, y)[0].Objective, 1e-9);
        Assert.Equal(12, Collinearity.Diagnose(x).Dependencies.Count(dependency => double.IsInfinity(dependency.ConditionIndex)));
    }

    [Fact]
    public void ColumnsTooSmallOrTooLargeToSquareAreFittedOrNamed()
    {
        PathCase problem = PathCase.Simple(new(8), 40, 3, Family.Poisson);
        (Matrix x, double[] y) = (problem.X, problem.Y);
        double[] slopes = [.. LeastSquares.Fit(x, y).Model.Coefficients];
        Vectors.Scale(1e-160, x.Column(1));
        foreach (Action fit in new Action[] { () => Subsets.Fit(x, y), () => Ridge.Fit(x, y), () => ElasticNet.FitPath(x, y), () => problem.Fit() })
            Assert.Contains("column 1", Assert.ThrowsAny<ArgumentException>(fit).Message);
        Near.Equal(slopes[1] * 1e160, LeastSquares.Fit(x, y).Model.Coefficients[1], 1e-9);
        Vectors.Scale(1e180, x.Column(1));
        Vectors.Scale(1e180, x.Column(1));
        Near.Equal(slopes[1] * 1e-200, LeastSquares.Orthogonalize(x, y).Coefficients[^2], 1e-9);
    }
}
