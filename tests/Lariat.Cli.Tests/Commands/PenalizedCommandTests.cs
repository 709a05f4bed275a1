using System.Text.Json;

namespace Lariat.Cli.Tests;

public class PenalizedCommandTests
{
    private const string Formula = "progression ~ .";

    [Fact]
    public void CvPrintsBothChosenLambdasAndTheirCoefficients()
    {
        string text = Tool.Text("cv", Reference.Diabetes, Formula);
        Assert.Matches(@"\nmin +[\d.]+ .*\n1se +[\d.]+ ", text);
        Assert.Matches(@"\nbmi +5\.\d+ +5\.\d+\n", text);
        Assert.DoesNotContain('\e', text);
    }

    [Fact]
    public void ASavedModelPredictsWithTheChosenCoefficients()
    {
        using var scratch = new Scratch();
        JsonElement fit = Tool.Json("cv", Reference.Diabetes, "progression ~ bmi + bp", "--out", scratch["model.json"]);
        int point = Array.IndexOf(fit.Numbers("lambda"), fit.Number("cv.lambdaMin"));
        double expected = fit.Numbers("intercept")[point] + (30 * fit.Matrix("coefficients")[point, 0]) + (90 * fit.Matrix("coefficients")[point, 1]);

        JsonElement predicted = Tool.Json("predict", scratch["model.json"], scratch.Write("new.csv", "bp,bmi\n,\n90,30\nNA,25\n"), "--lambda", "min");
        Near.Equal([double.NaN, expected, double.NaN], predicted.Numbers("fit"), 1e-14);
    }

    [Fact]
    public void OptionsGivenByTermReachTheirColumns()
    {
        JsonElement fit = Tool.Json("path", Reference.Diabetes, "progression ~ age + bmi + I(bp >= 90)",
            "--lambda", "100,0.1", "--penalty-factor", "age=0", "--upper", "bmi=1.5,I(bp >= 90)=2");
        Matrix coefficients = fit.Matrix("coefficients");
        Assert.NotEqual(0, coefficients[0, 0]);
        Assert.Equal((1.5, 2), (coefficients[coefficients.Rows - 1, 1], coefficients[coefficients.Rows - 1, 2]));
    }

    [Fact]
    public void ClassesKeepTheirLabels()
    {
        using var scratch = new Scratch();
        string data = scratch.Write("d.csv",
            "kind,x\n" + string.Concat(Enumerable.Range(0, 30).Select(i => $"{(i < 10 ? "low" : i < 20 ? "=mid" : "high")},{i}\n")));
        Tool.Text("path", data, "kind ~ x", "--family", "multinomial", "--lambda", "0.001", "--out", scratch["m.json"]);
        Assert.Equal("fit\nlow\n'=mid\nhigh\n",
            Tool.Text("predict", scratch["m.json"], scratch.Write("new.csv", "x\n0\n15\n29\n"), "--type", "class").ReplaceLineEndings("\n"));
    }

    [Fact]
    public void TimingsHasOneEntryARun() => Assert.Equal(3, Tool.Json("path", Reference.Diabetes, Formula, "--timings", "3").Numbers("seconds").Length);

    [Theory]
    [InlineData("alpha is 2", "--alpha", "2")]
    [InlineData("more folds (500) than rows (442)", "--folds", "500")]
    [InlineData("Did you mean 'bmi'", "--lower", "bim=0")]
    [InlineData("no option --lamda", "--lamda", "1")]
    [InlineData("has two levels, but progression has 214", "--family", "binomial")]
    [InlineData("needs the binomial family", "--measure", "auc")]
    public void BadOptionsAreRefusedByName(string naming, string option, string value) =>
        Tool.Refuses(naming, "cv", Reference.Diabetes, Formula, option, value);

    [Fact]
    public void AClassMissingFromAFoldIsNamed()
    {
        using var scratch = new Scratch();
        string data = scratch.Write("d.csv", "y,x,fold\nyes,1,1\nno,2,1\nno,3,2\nno,4,2\n");
        Tool.Refuses("Class 'yes' is missing from the training rows of fold 1", "cv", data, "y ~ .", "--family", "binomial", "--fold-column", "fold");
    }
}
