namespace Lariat.Tests;

public class CollinearityTests
{
    [Seeded(20)]
    public void InflationIsOneOverWhatTheOtherColumnsLeave(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(40, 6, 0.95);
        double[] weights = random.Uniforms(40, 0.5, 2);
        bool intercept = random.Next(2) == 0;
        IEnumerable<double> expected = Enumerable.Range(0, 6)
            .Select(j => LeastSquares.Fit(x.Columns(Enumerable.Range(0, 6).Except([j])), x.Column(j), new() { Intercept = intercept }, weights))
                .Select(fit => fit.NullDeviance / fit.Deviance);
        Near.Each([.. expected], Collinearity.Diagnose(x, new() { Intercept = intercept }, weights).VarianceInflation, 1e-10);
    }

    [Fact]
    public void EachDependencyNamesItsColumns()
    {
        var random = new Random(1);
        Matrix x = random.Matrix(100, 9);
        for (int row = 0; row < 100; row++) (x[row, 2], x[row, 5], x[row, 6]) = (x[row, 0] - x[row, 1] + (1e-3 * x[row, 2]), x[row, 3] + x[row, 4], 7);
        CollinearityReport report = Collinearity.Diagnose(x);
        Assert.Equal([[3, 4, 5], [6], [0, 1, 2]], report.Dependencies.Select(dependency => dependency.Columns.ToArray()));
        Assert.Equal([3, 4, 5, 6], Enumerable.Range(0, 9).Where(j => double.IsInfinity(report.VarianceInflation[j])));
        Assert.Equal(double.PositiveInfinity, report.ConditionNumber);
        Assert.InRange(report.Dependencies[2].ConditionIndex, 1e3, 1e4);
    }
}
