namespace Lariat.Tests;

/// <summary>Cross-validation on spans against fits to copies of each fold's training rows.</summary>
public class SmootherValidationTests
{
    private const int Rows = 120;
    private const int Splits = 4;

    private static readonly Folds Interleaved = Folds.Given([.. Enumerable.Range(0, Rows).Select(i => i % Splits)]);

    [Seeded(5)]
    public void ASplineIsRefittedInEachFold(int seed)
    {
        (Matrix x, double[] y, double[] weights) = Draw(seed, 1);
        Near.Equal(HeldOutError(x, y, weights, (own, response, shares) => SmoothingSpline.Fit(own.Column(0), response, null, shares)),
            SmoothingSpline.CrossValidate(x.Column(0), y, Interleaved, new() { Threads = 2 }, weights).Mean[0], 1e-9);
    }

    [Seeded(5)]
    public void ALocalRegressionIsRefittedInEachFold(int seed)
    {
        (Matrix x, double[] y, double[] weights) = Draw(seed, 2);
        var options = new LocalOptions { Spans = [0.4, 0.9] };
        Near.Equal(HeldOutError(x, y, weights, (own, response, shares) => LocalRegression.Fit(own, response, options, shares)),
            LocalRegression.CrossValidate(x, y, Interleaved, options, weights).Mean[0], 1e-9);
    }

    [Seeded(5)]
    public void AnAdditiveModelIsRefittedInEachFold(int seed)
    {
        (Matrix x, double[] y, double[] weights) = Draw(seed, 3);
        for (int i = 0; i < Rows; i++) x[i, 1] = i == 0 ? 7 : i % 7;
        AdditiveTerm[] terms = [new SplineTerm(0), new RandomEffectTerm(1)];
        double[] offset = new Random(seed).Normals(Rows), shifted = [.. y.Zip(offset, (value, known) => value + known)];
        ValidationCurve curve = Additive.CrossValidate(x, shifted, terms, Interleaved, new() { Threads = 2 }, weights, offset);
        Assert.True(curve.Converged);
        Near.Equal(HeldOutError(x, y, weights, (own, response, shares) => Additive.Fit(own, response, terms, null, shares).Model), curve.Mean[0], 1e-6);
    }

    [Fact]
    public void AFoldThatFallsShortOrRefusesSaysSo()
    {
        (Matrix x, double[] y, _) = Draw(1, 2);
        Assert.False(Additive.CrossValidate(x, y, [new LocalTerm(0), new LocalTerm(1)], Interleaved, new() { MaxIterations = 2 }).Converged);
        Assert.StartsWith("In fold 1:", Assert.Throws<ArgumentException>(() =>
            SmoothingSpline.CrossValidate(x.Column(0), y, Interleaved, new() { DegreesOfFreedom = 100 })).Message);
    }

    private static (Matrix X, double[] Y, double[] Weights) Draw(int seed, int columns)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(Rows, columns);
        return (x, [.. Enumerable.Range(0, Rows).Select(i => Math.Sin(2 * x[i, 0]) + (0.3 * random.Normal()))], random.Uniforms(Rows, 0.5, 2));
    }

    private static double HeldOutError(Matrix x, double[] y, double[] weights, Func<Matrix, double[], double[], RegressionModel> fit)
    {
        double total = 0;
        double[] predictions = new double[Rows];
        for (int split = 0; split < Splits; split++)
        {
            int[] training = [.. Enumerable.Range(0, Rows).Where(i => i % Splits != split)];
            var own = new Matrix(training.Length, x.Columns);
            MatrixCopy.Gather(x, training, own);
            fit(own, [.. training.Select(i => y[i])], [.. training.Select(i => weights[i])]).Predict(x, predictions);
            for (int i = split; i < Rows; i += Splits) total += weights[i] * Math.Pow(y[i] - predictions[i], 2);
        }

        return total / weights.Sum();
    }
}
