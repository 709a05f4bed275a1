namespace Lariat.Reports.Tests;

public class RoundingTests
{
    [Theory]
    [InlineData(new[] { -326.41789, 0.033512, 5.6 }, "-326.4179 0.0335 5.6000")]
    [InlineData(new[] { 1234567.8, 2e-9, double.NaN }, "1234568 2.00e-09 NA")]
    [InlineData(new[] { 3.0, 12, 0 }, "3 12 0")]
    public void AColumnSharesItsDecimalsAndNothingRoundsToZero(double[] values, string expected) =>
        Assert.Equal(expected, string.Join(' ', Format.Aligned(values, 4)));
}
