using static Lariat.Numerics.Distributions;

namespace Lariat.Numerics.Tests;

public class DistributionsTests
{
    [Theory]
    [InlineData("normal")]
    [InlineData("student")]
    [InlineData("chiSquared")]
    [InlineData("f")]
    public void BothTailsMatchRAndQuantilesInvertThem(string name)
    {
        Matrix table = Reference.Load("distributions").Matrix(name);
        for (int i = 0; i < table.Rows; i++)
        {
            foreach (bool upper in new[] { false, true })
            {
                double x = table[i, 0], a = table[i, 1], b = table[i, 2], expected = table[i, table.Columns - (upper ? 1 : 2)];
                (double tail, double quantile) = name switch
                {
                    "normal" => (NormalCdf(x, upper), NormalQuantile(expected, upper)),
                    "student" => (StudentCdf(x, a, upper), StudentQuantile(expected, a, upper)),
                    "chiSquared" => (ChiSquaredCdf(x, a, upper), ChiSquaredQuantile(expected, a, upper)),
                    _ => (FCdf(x, a, b, upper), FQuantile(expected, a, b, upper)),
                };
                if (expected < 1e-305) Assert.InRange(tail, 0, 1e-304);
                else Near.Equal(expected, tail, 2e-12, $"row {i}");
                if (expected is > 1e-305 and < 0.99) Near.Equal(x, quantile, 1e-10, $"quantile of row {i}");
            }
        }
    }

    [Seeded]
    public void CauchyAndExponentialHaveClosedForms(int seed)
    {
        double x = Math.Exp(new Random(seed).Normal() * 2);
        Near.Equal(Math.Atan(1 / x) / Math.PI, StudentCdf(x, 1, upperTail: true), 1e-13);
        Near.Equal(Math.Exp(-x / 2), ChiSquaredCdf(x, 2, upperTail: true), 1e-12);
    }

    [Fact]
    public void HugeDegreesOfFreedomApproachTheNormal() => Near.Equal(NormalCdf(-3), StudentCdf(-3, 1e15), 1e-12);

    [Fact]
    public void LimitsAreExactAndBadArgumentsGiveNaN()
    {
        Assert.Equal([double.NegativeInfinity, 0, double.PositiveInfinity], new[] { NormalQuantile(0), NormalQuantile(0.5), NormalQuantile(1) });
        Assert.Equal([0, 1, 0],
            new[] { NormalCdf(double.NegativeInfinity), ChiSquaredCdf(-1, 3, upperTail: true), StudentTwoSided(double.PositiveInfinity, 4) });
        Assert.All([NormalCdf(double.NaN), NormalQuantile(1.1), StudentCdf(1, 0), FQuantile(0.5, -1, 2)], value => Assert.True(double.IsNaN(value)));
    }

    [Fact]
    public void LogGammaGivesFactorials() =>
        Near.Each([Math.Log(Math.PI) / 2, Math.Log(24), Math.Log(2432902008176640000)],
            [.. new[] { 0.5, 5, 21 }.Select(a => ((a - 0.5) * Math.Log(a)) - a + (Math.Log(Math.Tau) / 2) + Gamma.StirlingError(a))], 1e-14);
}
