using System.Globalization;
using System.Text.Json;
using Lariat.Data;

namespace Lariat.Cli.Tests;

/// <summary>Groups, several responses, relaxed and adaptive paths, criteria and held-out predictions, from the command line.</summary>
public sealed class PathVariantTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("Group lasso", "cv", "usage ~ plan + region + ns(price, df = 3) + months", "--group-terms")]
    [InlineData("Group lasso", "cv", "Surv(months, churned) ~ plan + region + price", "--group-terms")]
    [InlineData("Group lasso", "cv", "plan ~ price + usage + months", "--family", "multinomial", "--grouped")]
    [InlineData("several responses", "cv", "cbind(usage, log(price)) ~ plan + ns(months, df = 2)")]
    [InlineData("Relaxed (gamma 0.5) lasso", "cv", "churned ~ plan + price + usage", "--family", "binomial", "--relax", "0.5")]
    [InlineData("Relaxed (gamma 0) adaptive lasso", "cv", "Surv(months, churned) ~ plan + price + usage", "--relax", "0", "--adaptive")]
    [InlineData("by BIC", "path", "seats ~ plan + price + usage", "--family", "poisson", "--criterion", "bic")]
    public void EachKindIsNamedReportedSavedAndPredicts(string title, string command, string formula, params string[] options)
    {
        string text = Tool.Text([command, Reference.Churn, formula, .. options, "--out", _scratch["m.json"], "--report", _scratch["r.html"]]);
        Assert.Contains(title, text);
        Assert.Contains("<svg", File.ReadAllText(_scratch["r.html"]));
        double[] fit = Tool.Json("predict", _scratch["m.json"], Reference.Churn, "--type", "link").Numbers("fit");
        Assert.Equal(0, fit.Length % (File.ReadLines(Reference.Churn).Count() - 1));
        Assert.All(fit, value => Assert.True(double.IsFinite(value)));
    }

    [Fact]
    public void ATermsColumnsEnterTogether()
    {
        JsonElement json = Tool.Json("path", Reference.Diabetes, "progression ~ ns(bmi, df = 3) + poly(age, 3)", "--group-terms");
        int[] counts = [.. json.Numbers("nonzero").Select(count => (int)count).Distinct()];
        Assert.Equal([0, 3, 6], counts);
    }

    [Fact]
    public void SeveralResponsesWithoutAPenaltyAreSeparateRegressions()
    {
        JsonElement json = Tool.Json("path", Reference.Diabetes, "cbind(progression, bp) ~ bmi + age", "--lambda", "0", "--out", _scratch["m.json"]);
        double[] Fitted(string response) => Tool.Json("lm", Reference.Diabetes, $"{response} ~ bmi + age", "--diagnostics").Numbers("fitted");
        Assert.Equal(["progression", "bp"], json.Texts("responses"));
        Near.Each([.. Fitted("progression").Zip(Fitted("bp")).SelectMany(pair => new[] { pair.First, pair.Second })],
            Tool.Json("predict", _scratch["m.json"], Reference.Diabetes).Numbers("fit"), 1e-9);
    }

    [Fact]
    public void PredictUsesTheLambdaThatTheCriterionChose()
    {
        double best = Tool.Json("path", Reference.Diabetes, "progression ~ .", "--criterion", "aic", "--out", _scratch["m.json"]).Number("lambdaBest");
        Assert.Equal(Tool.Text("predict", _scratch["m.json"], Reference.Diabetes, "--lambda", best.ToString("R", CultureInfo.InvariantCulture)),
            Tool.Text("predict", _scratch["m.json"], Reference.Diabetes));
        Assert.Equal(Tool.Text("predict", _scratch["m.json"], Reference.Diabetes),
            Tool.Text("predict", _scratch["m.json"], Reference.Diabetes, "--lambda", "min"));
    }

    [Theory]
    [InlineData("separates the data", "path", "I(progression > 150) ~ bmi + I(progression > 200)", "--family", "binomial", "--relax", "0.5")]
    [InlineData("try smaller values", "path", "progression ~ .", "--lambda", "30,20", "--criterion", "aic")]
    public void APathThatEndsTooSoonSaysWhy(string words, string command, string formula, params string[] options) =>
        Assert.Contains(words, Assert.Single(Tool.Json([command, Reference.Diabetes, formula, .. options]).Texts("warnings")));

    [Theory]
    [InlineData("progression ~ .")]
    [InlineData("progression ~ ns(bmi, df = 4) + ltg + age", "--group-terms")]
    [InlineData("progression ~ .", "--relax", "0,1", "--adaptive", "--alpha", "0.5,1")]
    public void HeldOutPredictionsGiveTheCurveAtBothChoices(string formula, params string[] options)
    {
        JsonElement json = Tool.Json(["cv", Reference.Diabetes, formula, .. options, "--tolerance", "1e-9", "--held-out", _scratch["h.csv"]]);
        Table held = Table.Read(_scratch["h.csv"]);
        double[] y = Table.Read(Reference.Diabetes)["progression"].Numbers.ToArray();
        foreach ((string column, string key) in new[] { ("min", "cv.lambdaMin"), ("1se", "cv.lambda1se") })
        {
            double loss = y.Zip(held[column].Numbers.ToArray(), (actual, fit) => (actual - fit) * (actual - fit)).Average();
            Near.Equal(json.Numbers("cv.mean")[Array.IndexOf(json.Numbers("lambda"), json.Number(key))], loss, 1e-6);
        }
    }

    [Theory]
    [InlineData("--grouped", "path", "progression ~ .", "--grouped")]
    [InlineData("ounds", "path", "progression ~ poly(bmi, 2)", "--group-terms", "--lower", "0")]
    [InlineData("ounds", "path", "cbind(progression, bp) ~ bmi", "--upper", "1")]
    [InlineData("takes cross-validation", "path", "progression ~ .", "--relax", "0,1")]
    [InlineData("elax", "path", "progression ~ .", "--relax", "1.5")]
    [InlineData("two ways to choose lambda", "cv", "progression ~ .", "--criterion", "bic")]
    [InlineData("already has", "path", "progression ~ .", "--lambda", "0.1", "--max-nonzero", "2")]
    [InlineData("does not suit the Poisson", "path", "cbind(progression, bp) ~ bmi", "--family", "poisson")]
    [InlineData("read into memory", "path", "cbind(progression, bp) ~ bmi", "--stream")]
    [InlineData("bp is the response", "path", "cbind(progression, bp) ~ bmi + bp")]
    [InlineData("sex is the response", "path", "Surv(progression, sex) ~ bmi + sex")]
    [InlineData("cbind", "lm", "cbind(progression, bp) ~ bmi")]
    [InlineData("--held-out needs cross-validation", "path", "progression ~ .", "--held-out", "held-out.csv")]
    public void ACombinationWithoutMeaningIsRefusedByName(string naming, string command, string formula, params string[] options) =>
        Tool.Refuses(naming, [command, Reference.Diabetes, formula, .. options]);
}
