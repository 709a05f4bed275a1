using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;

namespace Lariat.Reports.Tests;

public class ReportingTests
{
    private static readonly Table Diabetes = Table.Read(Reference.Diabetes);
    private static readonly ModelData Line = Bind("progression ~ bmi + bp + ltg");
    private static readonly ModelData Curve = Bind("progression ~ bmi");
    private static readonly ModelData Events = Bind("I(progression > 150) ~ bmi + bp", Family.Binomial);
    private static readonly ModelData Classes = Bind("I((progression > 100) + (progression > 200)) ~ bmi", Family.Multinomial);
    private static readonly ModelData Times = Bind("Surv(progression, sex) ~ bmi + bp");
    private static readonly ModelData Smooth = Bind("progression ~ s(bmi) + bp");

    // Each is given its data or null.
    private static readonly Dictionary<string, (ModelData Data, Func<ModelData?, Report> Report)> Results = new()
    {
        ["Least squares"] = (Line, given => Line.FitLeastSquares().ToReport(given)),
        ["Logistic regression"] = (Events, given => Events.FitGlm().ToReport(given)),
        ["Cox regression"] = (Times, given => Times.FitCox().ToReport(given)),
        ["Lasso, gaussian"] = (Line, given => Line.CrossValidatePath(Folds.Random(3)).ToReport(given)),
        ["Lasso, multinomial"] = (Classes, given => Classes.FitPath().ToReport(given)),
        ["Lasso, cox"] = (Times, given => Times.FitPath().ToReport(given)),
        ["Adaptive lasso"] = (Line, given => Line.FitPath(new ElasticNetOptions { Adaptive = true }).ToReport(given)),
        ["Linear model, binomial"] = (Events, given => Events.FitPath().At(5).ToReport(given)),
        ["Ridge regression"] = (Line, given => Line.FitRidge().ToReport(given)),
        ["Partial least squares"] = (Line, given => Line.FitComponents(new() { Method = ComponentMethod.PartialLeastSquares }).ToReport(given)),
        ["Principal components of the correlations"] = (Line, given => Pca.Fit(Line.X).ToReport(given)),
        ["Subsets"] = (Line, given => Line.FitSubsets().ToReport(given)),
        ["Stepwise selection by AIC"] = (Line, given => given is null ? Line.FitStepwise().Path.ToReport() : Line.FitStepwise().ToReport()),
        ["Collinearity"] = (Line, given => Line.DiagnoseCollinearity().ToReport(given)),
        ["Huber M-estimate"] = (Line, given => Line.FitRobust().ToReport(given)),
        ["Quantile regression"] = (Line, given => Line.FitQuantiles().ToReport(given)),
        ["Smoothing spline"] = (Curve, given => Curve.FitSpline().ToReport(given)),
        ["Local regression"] = (Curve, given => Curve.FitLocal().ToReport(given)),
        ["Additive model"] = (Smooth, given => Smooth.FitAdditive().ToReport(given)),
        ["Comparison"] = (Line, _ => ModelComparison.Of([Curve, Line]).ToReport()),
    };

    public static TheoryData<string> Titles => [.. Results.Keys];

    public static TheoryData<string> Fixtures =>
        [.. Directory.GetFiles(Path.Combine(Reference.Root, "tests", "Lariat.Data.Tests", "Fixtures"), "*.json").Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Titles))]
    public void EveryResultIsShownWithOrWithoutItsDataAndInAnyCulture(string title)
    {
        (ModelData data, Func<ModelData?, Report> make) = Results[title];
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        string[] plain = [.. Forms(make(data)), .. Forms(make(null))];
        Assert.StartsWith(title, plain[0]);
        Assert.Contains("bmi", plain[0]);
        Assert.StartsWith(title, plain[3]);
        Assert.NotEmpty(make(data).Charts());

        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NumberGroupSeparator, commas.NumberFormat.NegativeSign) = (",", ".", "−");
        CultureInfo.CurrentCulture = commas;
        Assert.Equal(plain, (string[])[.. Forms(make(data)), .. Forms(make(null))]);
        Assert.Same(commas, CultureInfo.CurrentCulture);
    }

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void ASavedModelIsShownUnderItsFormula(string file)
    {
        var model = FormulaModel.Load(Path.Combine(Reference.Root, "tests", "Lariat.Data.Tests", "Fixtures", file));
        Assert.Contains(model.Design.Formula.ToString(), Forms(model.ToReport())[0]);
    }

    [Fact]
    public void AFitThatFellShortSaysSoInTheLibrarysTerms()
    {
        ModelData data = Bind("I(bmi > 26) ~ bmi", Family.Binomial);
        Report report = data.FitGlm().ToReport(data);
        Assert.False(report.Converged);
        Assert.Matches("Warning: Separation by 'bmi'.*ElasticNet.FitPath", report.ToString());
    }

    [Fact]
    public void ARobustCovarianceIsNamedAndItsTestIsWalds()
    {
        foreach ((Sandwich sandwich, string word) in new[] { (Sandwich.HC0, "hc0"), (Sandwich.HC3, "hc3"), (Sandwich.NeweyWest(0), "newey-west") })
        {
            Report report = Events.WithCovariance(Events.FitGlm(), sandwich).ToReport(Events);
            Assert.Matches($"(?s)with {word} standard errors.*Wald chi-squared", report.ToString());
            Assert.Contains($"\"covariance\":\"{word}\"", report.ToJson());
        }
    }

    [Fact]
    public void ThePlotsDoNotPartATableFromItsSentence() =>
        Assert.Matches("(?s)Quantile 0.1<.*?mean check loss.*?<figure>.*Quantile 0.9<", Line.FitQuantiles(new() { Taus = [0.1, 0.9] }).ToReport(Line).ToHtml());

    [Fact]
    public void OtherDataAreRefused() => Assert.Contains("3 columns", Assert.Throws<ArgumentException>(() => Line.FitLeastSquares().ToReport(Curve)).Message);

    private static ModelData Bind(string formula, Family family = Family.Gaussian) => Formula.Parse(formula).Bind(Diabetes, new() { Family = family });

    /// <summary>Also asserts that the JSON and each plot are well formed.</summary>
    private static string[] Forms(Report report)
    {
        Assert.Equal(report.Converged, JsonDocument.Parse(report.ToJson()).RootElement.GetProperty("converged").GetBoolean());
        Assert.All(report.Charts(), chart => Assert.Equal("{http://www.w3.org/2000/svg}svg", XElement.Parse(chart.Svg).Name));
        return [report.ToString(), report.ToJson(), report.ToHtml()];
    }
}
