namespace Lariat.Tests;

public class RidgeTests
{
    [Seeded(40)]
    public void EverythingMatchesTheTextbookSolve(int seed)
    {
        var random = new Random(seed);
        int rows = random.Next(6, 30), columns = random.Next(1, 40);
        Matrix x = random.Matrix(rows, columns, 0.7);
        for (int j = 0; j < columns; j++) Vectors.Add(j % 3, x.Column(j), x.Column(j));
        if (columns > 2 && random.Next(3) == 0) x.Column(0).CopyTo(x.Column(2));
        double[] y = random.Response(x), weights = random.Uniforms(rows, 0.5, 2);
        weights[1] = 0;
        var options = new RidgeOptions { Lambdas = [0.3, 20], Intercept = random.Next(3) > 0, Standardize = random.Next(3) > 0 };
        RidgePath path = Ridge.Fit(x, y, options, weights);
        int[] used = [.. Enumerable.Range(0, rows).Except([1])];
        foreach ((int point, double lambda) in options.Lambdas.Index())
        {
            double[] penalties =
                [.. Enumerable.Range(0, columns).Select(j => lambda * (options.Standardize ? Variance(x.Column(j).ToArray(), weights, options.Intercept) : 1))];
            LinearModel model = Solve(x, y, weights, penalties, options.Intercept);
            Near.Equal([model.Intercept, .. model.Coefficients], [path.At(point).Intercept, .. path.At(point).Coefficients], 1e-9);

            // The fit is linear in y, so the fits to the unit vectors give the hat matrix and the variances.
            LinearModel[] unit =
                [.. Enumerable.Range(0, rows).Select(row => Solve(x, [.. y.Select((_, i) => i == row ? 1.0 : 0)], weights, penalties, options.Intercept))];
            double df = used.Sum(i => unit[i].Predict(x.Row(i))), squares = used.Sum(i => weights[i] * Math.Pow(y[i] - model.Predict(x.Row(i)), 2));
            double variance = squares / (used.Length - (2 * df) + used.Sum(i => used.Sum(k => unit[i].Predict(x.Row(k)) * unit[k].Predict(x.Row(i)))));
            double leftOut = used.Sum(i =>
                weights[i] * Math.Pow(y[i] - Solve(x, y, [.. weights.Select((w, k) => k == i ? 0 : w)], penalties, options.Intercept).Predict(x.Row(i)), 2));
            RidgePoint actual = path.Points[point];
            Near.Each([df, squares / weights.Sum() / Math.Pow(1 - (df / used.Length), 2), leftOut / weights.Sum()],
                [actual.DegreesOfFreedom, actual.Gcv, actual.LeaveOneOut], 1e-8);
            Near.Each([.. penalties.Select((_, j) => Math.Sqrt(variance * used.Sum(i => Math.Pow(unit[i].Coefficients[j], 2) / weights[i])))],
                path.StandardErrors(point), 1e-7);
        }
    }

    [Fact]
    public void NoPenaltyIsLeastSquaresEvenWhenIllConditioned()
    {
        var random = new Random(1);
        Matrix x = random.Matrix(1500, 5, 1 - 1e-13);
        double[] y = random.Response(x);
        LinearFit fit = LeastSquares.Fit(x, y);
        RidgePath path = Ridge.Fit(x, y, new() { Lambdas = [0], Threads = 2 });
        Near.Equal(fit.Model.Coefficients, path.At(0).Coefficients, 1e-7);
        Near.Each([.. fit.Table.Skip(1).Select(row => row.StandardError)], path.StandardErrors(0), 1e-7);
        Near.Equal(fit.LeaveOneOut, path.Points[0].LeaveOneOut, 1e-8);
    }

    [Fact]
    public void RiskMatchesRepeatedResponses()
    {
        const int Draws = 3000;
        var random = new Random(2);
        Matrix x = random.Matrix(25, 3, 0.9);
        double[] truth = [2, -1, 0.5], mean = new double[25];
        Products.Multiply(x, truth, mean);
        var options = new RidgeOptions { Lambdas = [3] };
        double[][] errors = [.. Enumerable.Range(0, Draws).Select(_ =>
            Ridge.Fit(x, [.. mean.Select(value => value + (2 * random.Normal()))], options).At(0).Coefficients.ToArray()
                .Zip(truth, (estimate, value) => estimate - value).ToArray())];
        RidgeRisk risk = Ridge.Risk(x, truth, 2, options)[0];
        Near.Equal([.. truth.Select((_, j) => errors.Average(error => error[j]))], risk.Bias, 0.03);
        Near.Each([.. truth.Select((_, j) => Variance([.. errors.Select(error => error[j])], [.. errors.Select(_ => 1.0)], true))], risk.Variance, 0.1);
        Near.Equal(errors.Average(error => Vectors.Dot(error, error)), risk.MeanSquaredError, 0.04);
    }

    [Theory]
    [InlineData(60, 6)]
    [InlineData(24, 40)]
    public void RowsAndMomentsCrossValidateLikeRefits(int rows, int columns)
    {
        var random = new Random(3);
        Matrix x = random.Matrix(rows, columns, 0.6);
        (double[] y, double[] weights, int[] folds) = (random.Response(x), random.Uniforms(rows, 0.5, 2), Refit.Dealt(rows, 4));
        var options = new RidgeOptions { Lambdas = [0.1, 1, 10, 12] };
        double[] expected = Refit.HeldOut(x, y, weights, folds, training =>
            Enumerable.Range(0, 4).Select(Ridge.Fit(x.Part(training), y.At(training), options, weights.At(training)).At));
        RidgePath path = Ridge.CrossValidate(x, y, Folds.Given(folds), options, weights),
            summarised = Ridge.CrossValidate(Refit.Moments(x, y, weights, folds), options);
        Near.Each(expected, path.Curve!.Mean, 1e-10);
        Near.Each(expected, summarised.Curve!.Mean, 1e-9);
        Near.Each(path.StandardErrors(1), summarised.StandardErrors(1), 1e-8);
        Assert.Equal(double.NaN, summarised.Points[0].LeaveOneOut);
        Assert.True(path.Curve.WithinOneStandardError >= path.Curve.Best);
    }

    private static double Variance(double[] values, double[] weights, bool centred) =>
        Vectors.SquaresAbout(centred ? Vectors.Dot(values, weights) / weights.Sum() : 0, values, weights) / weights.Sum();

    /// <summary>The penalised normal equations, with the intercept last.</summary>
    private static LinearModel Solve(Matrix x, double[] y, double[] weights, double[] penalties, bool intercept)
    {
        int p = x.Columns;
        var normal = new Matrix(p + 1, p + 1);
        double[] solution = new double[p + 1];
        for (int i = 0; i < x.Rows; i++)
        {
            double[] row = [.. x.Row(i), intercept ? 1 : 0];
            Vectors.AddScaled(weights[i] * y[i], row, solution);
            for (int j = 0; j <= p; j++) Vectors.AddScaled(weights[i] * row[j], row, normal.Column(j));
        }

        for (int j = 0; j <= p; j++) normal[j, j] += j < p ? penalties[j] : intercept ? 0 : 1;
        Assert.True(Cholesky.TryFactor(normal, new()));
        Cholesky.Solve(normal, solution);
        return new(solution[p], solution.AsSpan(0, p));
    }
}
