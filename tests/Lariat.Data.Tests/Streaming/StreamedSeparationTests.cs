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
        Assert.True(streamed.FitPath(new() { Link = link, Lambdas = [0] }).Points[0].Separated);
        Assert.True(streamed.FitPath(new() { Link = link, PenaltyFactors = [1, 0], LambdaCount = 3 }).Points[0].Separated);
        Assert.True(streamed.FitPath(new() { Link = link, PenaltyFactors = [1, 0], Lambdas = [0.01] }).Points[0].Separated);
        Assert.True(streamed.FitPath(new() { Link = link, PenaltyFactors = [0, 1], Lambdas = [0.01, 1e-4] }).Converged);
    }
}
