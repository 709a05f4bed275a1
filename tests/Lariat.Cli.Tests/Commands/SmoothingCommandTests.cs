using System.Text.Json;

namespace Lariat.Cli.Tests;

public class SmoothingCommandTests
{
    private static readonly JsonElement R = Reference.Load("smoothing");

    [Fact]
    public void TheSplineIsRs()
    {
        using var scratch = new Scratch();
        JsonElement fit = Tool.Json("spline", Reference.Diabetes, "progression ~ bmi", "--df", "6", "--out", scratch["model"]);
        Assert.Equal(R.Number("spline.knots"), fit.Number("knots"));
        Near.Equal(R.Number("spline.gcv"), fit.Number("gcv"), 1e-5);
        Near.Equal(R.Numbers("spline.fit"), Predict(scratch, "fit"), 1e-4);
        Near.Equal(R.Numbers("spline.slope"), Predict(scratch, "fit", "--derivative", "1"), 1e-3);
    }

    [Theory]
    [InlineData("line", "progression ~ bmi", "--span", "0.4")]
    [InlineData("space", "progression ~ bmi + ltg + age", "--span", "0.6")]
    [InlineData("wide", "progression ~ bmi + ltg", "--span", "1.5", "--degree", "1")]
    [InlineData("robust", "progression ~ bmi", "--span", "0.5", "--degree", "1", "--robust")]
    public void LocalRegressionIsRs(string name, params string[] arguments)
    {
        using var scratch = new Scratch();
        JsonElement fit = Tool.Json(["loess", Reference.Diabetes, .. arguments, "--out", scratch["model"]]);
        Near.Equal(R.Numbers($"{name}.fit"), Predict(scratch, "fit"), 1e-9);
        if (name == "robust") return;
        Near.Equal(R.Numbers($"{name}.se"), Predict(scratch, "se", "--se"), 1e-9);
        Assert.All(["df", "sigma", "dfResidual"], key => Near.Equal(R.Number($"{name}.{key}"), fit.Number(key), 1e-9));
    }

    [Theory]
    [InlineData("gaussian", "gaussian", "progression ~ s(bmi, 4) + s(ltg, df = 3) + factor(sex)", 1e-4)]
    [InlineData("binomial", "binomial", "I(progression > 140) ~ s(bmi, 4) + s(ltg, 3) + factor(sex)", 1e-4)]
    [InlineData("poisson", "poisson", "progression ~ s(bmi, 4) + s(ltg, 3) + factor(sex)", 1e-4)]
    [InlineData("surface", "gaussian", "progression ~ lo(bmi, ltg, span = 0.6) + s(age, 3)", 0.01)]
    public void AdditiveModelsAreRs(string name, string family, string formula, double tolerance)
    {
        using var scratch = new Scratch();
        JsonElement fit = Tool.Json("gam", Reference.Diabetes, formula, "--family", family, "--out", scratch["model"]);
        Assert.All(["deviance", "nullDeviance", "dfResidual", "aic"], key => Near.Equal(R.Number($"{name}.{key}"), fit.Number(key), tolerance));
        Near.Equal(R.Numbers($"{name}.fit"), Predict(scratch, "fit"), 3 * tolerance);
    }

    [Fact]
    public void ChosenSmoothnessIsMgcvsByReml()
    {
        using var scratch = new Scratch();
        Near.Equal(R.Number("chosen.deviance"),
            Tool.Json("gam", Reference.Diabetes, "progression ~ s(bmi) + s(ltg) + s(age)", "--out", scratch["model"]).Number("deviance"), 1e-4);
        Near.Equal(R.Numbers("chosen.fit"), Predict(scratch, "fit"), 1e-3);
        Near.Equal(R.Numbers("chosen.se"), Predict(scratch, "se", "--se"), 5e-3);
    }

    [Theory]
    [InlineData("The curve", "spline", "progression ~ bmi", "--select", "loocv", "--knots", "all")]
    [InlineData("Spans tried", "loess", "progression ~ bmi + ltg", "--span", "0.5,1", "--surface", "interpolate")]
    [InlineData("factor(sex)2", "loess", "progression ~ bmi + factor(sex) | age", "--neighbours", "200", "--degree", "1")]
    [InlineData("Partial effect of factor(sex):bp", "gam", "progression ~ s(bmi) + lo(ltg, age) + factor(sex) * bp + I(tc^2)", "--effects")]
    [InlineData("at factor(sex) = 2", "gam", "progression ~ s(bmi, by = factor(sex)) + te(ltg, bp, k = 4) + s(factor(age), bs = 're')", "--effects")]
    public void EveryFormIsWritten(string naming, string command, params string[] arguments)
    {
        using var scratch = new Scratch();
        string text = Tool.Text([command, Reference.Diabetes, .. arguments, "--folds", "3", "--report", scratch["report.html"]]);
        Assert.Contains(naming, text);
        Assert.Contains("Cross-validated mean squared error", text);
        Assert.Contains("<svg", File.ReadAllText(scratch["report.html"]));
    }

    [Fact]
    public void LeavingOutFoldsOfOneRowIsTheSplinesOwnCriterion()
    {
        JsonElement fit = Tool.Json("spline", Reference.Diabetes, "progression ~ age", "--lambda", "5000", "--knots", "all", "--folds", "loo");
        Near.Equal(fit.Number("loocv"), fit.Number("cv.mean"), 1e-9);
    }

    [Fact]
    public void TermsWithoutSlopesHaveNoCoefficientRowsButDeviationsAndContours()
    {
        using var scratch = new Scratch();
        const string Formula = "progression ~ s(factor(sex), bs = 're') + te(bmi, ltg, k = 4) + bp";
        JsonElement fit = Tool.Json("gam", Reference.Diabetes, Formula, "--report", scratch["report.html"]);
        Assert.Equal(["(Intercept)", "bp"], fit.At("coefficients").EnumerateArray().Select(row => row.At("term").GetString()));
        Assert.InRange(fit.At("terms")[0].Number("sd"), 1, 20);
        string page = File.ReadAllText(scratch["report.html"]);
        Assert.Contains(">  -40  </text>", page.Split("te(bmi, ltg, k = 4): contours of the partial effect")[^1].Split("</svg>")[0]);
        Assert.DoesNotContain("NaN", page);
    }

    [Fact]
    public void AShortfallSetsTheExitStatus()
    {
        (int status, _, string error) = Tool.Run("gam", Reference.Diabetes, "I(bmi > 26) ~ s(bmi, 3)", "--family", "binomial");
        Assert.Equal(3, status);
        Assert.Contains("separated", error);
    }

    [Theory]
    [InlineData("only an additive model", "path", "progression ~ s(bmi) + age")]
    [InlineData("only an additive model", "loess", "progression ~ lo(bmi)")]
    [InlineData("sex has 2 distinct values", "spline", "progression ~ sex")]
    [InlineData("from 2 to 58", "spline", "progression ~ age", "--df", "80", "--knots", "all")]
    [InlineData("give one", "spline", "progression ~ age", "--df", "4", "--lambda", "1")]
    [InlineData("one numeric predictor", "spline", "progression ~ age + bmi")]
    [InlineData("at least 0.00905", "loess", "progression ~ age", "--span", "0.001")]
    [InlineData("1 to 4 predictors", "loess", "progression ~ .")]
    [InlineData("both sides", "loess", "progression ~ age | age")]
    [InlineData("factor(sex) is not a numeric variable", "loess", "progression ~ age | factor(sex)")]
    [InlineData("s(sex) has 2 distinct values", "gam", "progression ~ s(sex)")]
    [InlineData("from 1 to 57", "gam", "progression ~ s(age, 0.5)")]
    [InlineData("interaction", "gam", "progression ~ s(age):sex")]
    [InlineData("has 3 variables", "gam", "progression ~ s(age, bmi, bp)")]
    [InlineData("a term of its own", "gam", "progression ~ log(s(age))")]
    [InlineData("always has an intercept", "gam", "progression ~ s(age) - 1")]
    public void MistakesAreExplained(string naming, string command, params string[] arguments) =>
        Tool.Refuses(naming, [command, Reference.Diabetes, .. arguments]);

    private static double[] Predict(Scratch scratch, string key, params string[] options) =>
        Tool.Json(["predict", scratch["model"], Reference.Diabetes, .. options]).Numbers(key)[..12];
}
