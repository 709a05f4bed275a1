namespace Lariat;

/// <summary>A test statistic with the probability of one as large; both are NaN if the rows are too few for it.</summary>
public readonly record struct TestResult
{
    internal TestResult(double statistic, double pValue) => (Statistic, PValue) = (statistic, pValue);

    /// <summary>The statistic.</summary>
    public double Statistic { get; }

    /// <summary>Its upper tail.</summary>
    public double PValue { get; }
}

/// <summary>
/// Tests of whether a least-squares model is misspecified. They take the rows of positive weight in their order, and each residual
/// times the root of its weight.
/// </summary>
public sealed class SpecificationChecks
{
    private static readonly TestResult Undefined = new(double.NaN, double.NaN);

    internal SpecificationChecks(LinearFit fit, Observations given, Workspace workspace)
    {
        double[] weights = given.AllWeights(workspace).ToArray();
        int[] used = [.. Enumerable.Range(0, weights.Length).Where(row => weights[row] > 0)];
        ChosenRows rows = used.Length < weights.Length ? new(used) : new(0, used.Length);
        ColumnMatrix x = given.X.Select(ChosenColumns.All(given.X.Columns, [], workspace).Columns, rows.List, workspace);
        double[] fitted = new double[x.Rows], residuals = new double[x.Rows];
        fit.Model.Shifted.Multiply(x, fit.Solution, fitted, workspace);
        Vectors.AddScaled(-1, fitted, rows.Pick(given.LessOffset(workspace), workspace), residuals);
        weights = rows.Pick<double>(weights, workspace).ToArray();
        double[] scaled = [.. residuals.Zip(weights, (residual, weight) => residual * Math.Sqrt(weight / fit.Deviance))];

        // Residuals that are only rounding have nothing to test.
        if (!(fit.Deviance > 1e-24 * fit.NullDeviance))
        {
            (BreuschPagan, Reset, BreuschGodfrey, JarqueBera, DurbinWatson) = (Undefined, Undefined, Undefined, Undefined, double.NaN);
            return;
        }

        var options = new LeastSquaresOptions { Intercept = fit.Model.HasIntercept, LeaveOneOut = false };
        BreuschPagan = TestVariance(x, scaled, options);
        Reset = TestCurvature(fit, Refit(x.With(Powers(fitted, options.Intercept)), residuals, weights, options));
        var lagged = new Matrix(x.Rows, 1);
        for (int i = 1; i < x.Rows; i++) lagged[i, 0] = scaled[i - 1] / Math.Sqrt(weights[i]);
        BreuschGodfrey = Refit(x.With(lagged), residuals, weights, options) is { } onLag
            ? ChiSquared(x.Rows * (1 - (onLag.Deviance / fit.Deviance)), 1) : Undefined;
        JarqueBera = TestNormality(scaled);
        DurbinWatson = scaled.Zip(scaled.Skip(1), (earlier, later) => (later - earlier) * (later - earlier)).Sum();
    }

    /// <summary>Koenker's studentised Breusch-Pagan test that the variance does not follow the predictors: χ².</summary>
    public TestResult BreuschPagan { get; }

    /// <summary>Ramsey's RESET, that the squares and cubes of the fit add nothing: F.</summary>
    public TestResult Reset { get; }

    /// <summary>The Breusch-Godfrey test that a residual does not follow the one before: χ² on 1 degree of freedom.</summary>
    public TestResult BreuschGodfrey { get; }

    /// <summary>The Jarque-Bera test that the residuals have a normal's skewness and kurtosis: χ² on 2 degrees of freedom.</summary>
    public TestResult JarqueBera { get; }

    /// <summary>The Durbin-Watson statistic, which is near 2 if neighbouring residuals are unrelated.</summary>
    public double DurbinWatson { get; }

    private static LinearFit? Refit(ColumnMatrix x, double[] y, double[] weights, LeastSquaresOptions options) =>
        RowRank.IsFull(new(x, y, []), [], options.Intercept, options.RankTolerance, new()) ? null : LeastSquares.Fit(x, y, options, weights);

    private static TestResult ChiSquared(double statistic, int degrees) => degrees == 0 || double.IsNaN(statistic) ? Undefined
        : new(Math.Max(statistic, 0), Distributions.ChiSquaredCdf(Math.Max(statistic, 0), degrees, upperTail: true));

    private static TestResult TestVariance(ColumnMatrix x, double[] residuals, LeastSquaresOptions options) =>
        Refit(x, Array.ConvertAll(residuals, residual => residual * residual), [], options with { Intercept = true }) is { } onColumns
            ? ChiSquared(x.Rows * onColumns.RSquared, onColumns.Rank - 1) : Undefined;

    private static TestResult TestCurvature(LinearFit fit, LinearFit? larger)
    {
        if (larger is null) return Undefined;
        var test = NestedTest.Of(Likelihood.Gaussian, larger.Rank - fit.Rank, fit.Deviance - larger.Deviance, larger.Deviance, larger.ResidualDegreesOfFreedom);
        return new(test.Statistic, test.PValue);
    }

    /// <summary>Beside an intercept, centring the fit changes nothing that its powers span, and keeps them apart.</summary>
    private static Matrix Powers(double[] fitted, bool mayCentre)
    {
        double centre = mayCentre ? fitted[0] + fitted.Average(value => value - fitted[0]) : 0, size = fitted.Max(value => Math.Abs(value - centre));
        var powers = new Matrix(fitted.Length, 2);
        for (int i = 0; i < fitted.Length && size > 0; i++)
        {
            double value = (fitted[i] - centre) / size;
            (powers[i, 0], powers[i, 1]) = (value * value, value * value * value);
        }

        return powers;
    }

    private static TestResult TestNormality(double[] residuals)
    {
        double mean = residuals.Average();
        double Moment(int order) => residuals.Average(residual => Math.Pow(residual - mean, order));
        double variance = Moment(2), skewness = Moment(3) / Math.Pow(variance, 1.5), excess = (Moment(4) / (variance * variance)) - 3;
        return ChiSquared(residuals.Length * ((skewness * skewness / 6) + (excess * excess / 24)), 2);
    }
}
