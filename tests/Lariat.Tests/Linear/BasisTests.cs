namespace Lariat.Tests;

public class BasisTests
{
    [Seeded]
    public void BSplinesSumToOneAndAreNotNegativeInside(int seed)
    {
        var random = new Random(seed);
        var basis = new BSplineBasis(random.Uniforms(random.Next(8), 0.1, 0.9), 0, 1, random.Next(7), intercept: true);
        double[] row = new double[basis.Columns];
        foreach (double x in (double[])[0, 1, -0.05, 1.05, .. basis.Knots, .. random.Uniforms(10)])
        {
            basis.Evaluate(x, row);
            Near.Equal(1, row.Sum(), 1e-13);
            Assert.True(x is < 0 or > 1 || row.Min() >= 0);
        }
    }

    [Seeded(30)]
    public void TruncatedPowersSpanTheBSplinesWithRepeatedKnots(int seed)
    {
        var random = new Random(seed);
        int degree = random.Next(4), continuity = random.Next(-1, degree);
        double[] x = [0.3, 0.7, .. random.Uniforms(150)], y = random.Normals(152), knots = [0.7, 0.3];
        Basis powers = new TruncatedPowerBasis(knots, degree, continuity);
        Basis splines = new BSplineBasis([.. knots.SelectMany(knot => Enumerable.Repeat(knot, degree - continuity))], 0, 1, degree);
        Assert.Equal(splines.Columns, powers.Columns);
        Near.Equal(LeastSquares.Fit(splines.Evaluate(x), y).Deviance, LeastSquares.Fit(powers.Evaluate(x), y).Deviance, 1e-10);
    }

    [Seeded(20)]
    public void OrthogonalPolynomialsAreOrthonormal(int seed)
    {
        var random = new Random(seed);
        double[] x = random.Uniforms(200, 100, 130);
        Matrix values = PolynomialBasis.Orthogonal(x, random.Next(1, 25)).Evaluate(x);
        for (int j = 0; j < values.Columns; j++)
        {
            Assert.Equal(0, Vectors.Sum(values.Column(j)), 1e-11);
            for (int k = 0; k <= j; k++) Assert.Equal(j == k ? 1 : 0, Vectors.Dot(values.Column(j), values.Column(k)), 1e-12);
        }
    }

    [Seeded(20)]
    public void NaturalSplinesAreStraightAtAndBeyondTheBoundary(int seed)
    {
        var random = new Random(seed);
        var basis = NaturalSplineBasis.AtQuantiles(random.Normals(100), random.Next(2, 8), random.Next(2) == 0);
        Matrix values = basis.Evaluate([basis.Lower + 1e-4, basis.Lower, basis.Lower - 5, basis.Upper - 1e-4, basis.Upper, basis.Upper + 5]);
        for (int j = 0; j < basis.Columns; j++)
        {
            foreach (int i in new[] { 0, 3 }) Assert.Equal((values[i + 1, j] - values[i, j]) / 1e-4, (values[i + 2, j] - values[i + 1, j]) / 5, 1e-6);
        }
    }

    [Fact]
    public void AValueAtABreakGoesToTheClosedSide()
    {
        Assert.Equal(new double[,] { { 1, 0, 0 }, { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } },
            StepBasis.EqualWidth([0, 3], 3).Evaluate([-9, 1, 2, 9]).View.ToArray());
        Assert.Equal(1, new StepBasis([2, 1], closedRight: false).IntervalOf(1));
    }

    [Fact]
    public void EvaluatingAllocatesNothingAndPassesNaNOn()
    {
        double[] x = new Random(1).Normals(50);
        Basis[] bases = [PolynomialBasis.Raw(3), PolynomialBasis.Orthogonal(x, 3), BSplineBasis.AtQuantiles(x, 6),
            NaturalSplineBasis.AtQuantiles(x, 4), new StepBasis([0]), new TruncatedPowerBasis([0])];
        foreach (Basis basis in bases)
        {
            double[] row = new double[basis.Columns];
            Allocation.None(() => basis.Evaluate(0.2, row));
            basis.Evaluate(double.NaN, row);
            Assert.All(row, value => Assert.Equal(double.NaN, value));
        }
    }

    [Fact]
    public void BadArgumentsAreNamed()
    {
        Assert.Contains("distinct values, 3", Assert.Throws<ArgumentException>(() => PolynomialBasis.Orthogonal([1, 2, 2, 3], 3)).Message);
        Assert.Contains("too high", Assert.Throws<ArgumentException>(() => PolynomialBasis.Orthogonal([1e3, .. new Random(1).Uniforms(50)], 9)).Message);
        Assert.Contains("knot 2 is not inside", Assert.Throws<ArgumentException>(() => new BSplineBasis([2], 0, 1)).Message);
        Assert.Contains("at least 3", Assert.Throws<ArgumentException>(() => BSplineBasis.AtQuantiles([1, 2], 2)).Message);
        Assert.Contains("continuity", Assert.Throws<ArgumentException>(() => new TruncatedPowerBasis([0], 2, 2)).Message);
    }
}
