namespace Lariat.Data.Tests;

public class StreamedSeparationTests
{
    [Theory]
    [InlineData(Link.Logit)]
    [InlineData(Link.Probit)]
    [InlineData(Link.ComplementaryLogLog)]
    public void AnEventAloneInItsLevelIsASeparationUnderEveryLink(Link link)
    {
        IEnumerable<string> lines = Enumerable.Range(0, 3000).Select(i => $"{(i % 100 == 0 ? 1 : 0)},{i % 17},{(i == 0 ? 1 : 0)}\n");
        Table table = Csv.Read("y,x,g\n" + string.Concat(lines));
        var streamed = new StreamedData(() => [table], Formula.Parse("y ~ x + g"), new() { Family = Family.Binomial }) { SampleRows = 500 };
        LinearFit fit = streamed.FitGlm(new() { Link = link });
        Assert.Equal((true, false), (fit.Separated, fit.Converged));
        Assert.Equal([1], fit.SeparatingColumns);
    }
}
