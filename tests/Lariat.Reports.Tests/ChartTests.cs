using System.Text.RegularExpressions;

namespace Lariat.Reports.Tests;

public class ChartTests
{
    private static readonly Table Diabetes = Table.Read(Reference.Diabetes);

    [Fact]
    public void AnErrorBarReachesItsErrorOnEachSide()
    {
        string svg = ChartRenderer.Svg(new("", "x", "y") { Series = [new ErrorBars([0, 1, 2], [0, 1, -1], [1, 0, 0])] });
        string[] heights = [.. Regex.Matches(svg, "cy=\"(.*?)\"").Select(match => match.Groups[1].Value)];
        Assert.Matches($@"points=""([\d.]+),{heights[2]} \1,{heights[1]}""", svg);
    }

    [Fact]
    public void AMillionPointsGiveASmallPlotThatKeepsTheOutlier()
    {
        var random = new Random(1);
        var points = new Points(random.Normals(1_000_000), random.Normals(1_000_000));
        points.Y[123_457] = 50;
        Assert.Contains(123_457, Thinning.Choose(points, logarithmic: false));
        Assert.InRange(ChartRenderer.Svg(new("", "x", "y") { Series = [points] }).Length, 10_000, 300_000);
    }

    [Fact]
    public void CoefficientPathsDoNotDependOnTheUnits()
    {
        static double[] Ends(string formula, bool fromMoments)
        {
            ModelData data = Formula.Parse(formula).Bind(Diabetes);
            var moments = new TableMoments(data.Design.Formula);
            moments.Add(Diabetes);
            Subject subject = fromMoments ? Subject.Of(moments.Resolve()) : Subject.Of(data);
            Chart paths = new PathOutput(subject, data.FitPath(), null).ToOutcome().Charts().First();
            return [.. paths.Series.Select(series => series.Y[^1]).Order()];
        }

        Near.Each(Ends("progression ~ bmi + bp", fromMoments: false), Ends("progression ~ I(1000 * bmi) + bp", fromMoments: false), 1e-8);
        Near.Each(Ends("progression ~ bmi + bp", fromMoments: false), Ends("progression ~ I(1000 * bmi) + bp", fromMoments: true), 1e-8);
    }

    [Fact]
    public void TheValidationCurveCountsTheTerms()
    {
        ModelData data = Formula.Parse("progression ~ .").Bind(Diabetes);
        string svg = data.CrossValidatePath(Folds.Random(5)).ToReport(data).Charts()[0].Svg;
        Assert.Matches("(?s)mean squared error.*>10</text>.*>7</text>.*>2</text>.*nonzero coefficients", svg);
    }

    [Theory]
    [InlineData(0.55, 0.8, "0.6 0.7 0.8 0.9 1")]
    [InlineData(0.3, 12, "0.5 1 2 5 10")]
    [InlineData(1e-3, 150, "0.001 0.01 0.1 1 10 100")]
    public void RatiosAreMarkedAtRoundNumbersAndTheAxisReachesItsLine(double least, double most, string expected)
    {
        var chart = new Chart("", "", "") { Series = [new Points([0, 1], [Math.Log(least), Math.Log(most)])], Categories = ["a", "b"], IsYALog = true };
        string svg = ChartRenderer.Svg(chart with { Levels = [new("", 0)] });
        string[] ticks = [.. Regex.Matches(svg, @">([\d.]+)</text>").Select(match => match.Groups[1].Value)];
        Assert.Equal(expected, string.Join(' ', ticks));
    }

    [Fact]
    public void OnlyALabelThatIsCutEndsInDots()
    {
        static string Drawn(string label) => ChartRenderer.Svg(new("", label, "y") { Series = [new Points([0, 1], [0, 1])] });
        Assert.DoesNotContain("…", Drawn(string.Concat(Enumerable.Repeat("😀", 40))));
        Assert.Contains("…", Drawn(new('\t', 20)));
    }

    [Fact]
    public void AFamilyWithoutALikelihoodHasNoAic()
    {
        static ModelData Bind(string formula, Family family) => Formula.Parse(formula).Bind(Diabetes, new() { Family = family });
        static Report Compare(Family family) => ModelComparison.Of([Bind("progression ~ 1", family), Bind("progression ~ bmi", family)]).ToReport();
        Assert.Equal("AIC and BIC at each model", Assert.Single(Compare(Family.Poisson).Charts()).Title);
        Assert.Empty(Compare(Family.QuasiPoisson).Charts());
        Assert.Contains("quasi-AIC", Bind("progression ~ bmi", Family.QuasiPoisson).FitStepwise().ToReport().ToString());
    }

    [Seeded(20)]
    public void TheAreaUnderTheRocCurveIsTheShareOfPairsInOrder(int seed)
    {
        var random = new Random(seed);
        double[] x = [.. Enumerable.Range(0, 120).Select(_ => (double)random.Next(6))], y = [.. x.Select(at => random.Next(7) <= at ? 1.0 : 0)];
        ModelData data = Formula.Parse("y ~ x").Bind(new(TableColumn.OfNumbers("y", y), TableColumn.OfNumbers("x", x)), new() { Family = Family.Binomial });
        Predictions heldOut = data.PredictHeldOut(Folds.Random(4), training => training.FitGlm().Model);
        double[] p = [.. heldOut.Fit];
        double share = (from i in Enumerable.Range(0, 120)
                        from j in Enumerable.Range(0, 120)
                        where y[i] > y[j]
                        select (1 + Math.Sign(p[i] - p[j])) / 2.0).Average();

        Chart[] charts = [.. ClassificationCharts.Of(data, new(heldOut))];
        Series roc = charts[0].Series[1], calibration = charts[1].Series[1];
        Assert.Equal(share, Enumerable.Range(1, roc.X.Length - 1).Sum(k => (roc.X[k] - roc.X[k - 1]) * (roc.Y[k] + roc.Y[k - 1]) / 2), 1e-12);
        Assert.InRange(y.Average(), calibration.Y.Min(), calibration.Y.Max());
    }
}
