using System.Text.Json;

namespace Lariat.Cli.Tests;

/// <summary>Cox models against R's stored output.</summary>
public class CoxCommandTests
{
    private const string Plain = "Surv(months, churned) ~ plan + price + usage";
    private static readonly JsonElement R = Reference.Load("survival");

    public static TheoryData<int> Fits => [.. Enumerable.Range(0, R.At("fits").GetArrayLength())];

    [Theory]
    [MemberData(nameof(Fits))]
    public void AFitIsCoxphsAndItsSavedModelGivesSurvfitsCurves(int index)
    {
        using var scratch = new Scratch();
        JsonElement r = R.At("fits")[index];
        JsonElement json = Tool.Json(["cox", Reference.Churn, .. r.Texts("arguments"), "--level", "0.9", "--out", scratch["cox.json"]]);
        Assert.Equal(r.Texts("terms"), json.At("coefficients").EnumerateArray().Select(row => row.At("term").GetString()));
        Near.Each(r.Numbers("table"),
            json.Cells("coefficients", "estimate", "se", "statistic", "p", "hazardRatio", "hazardRatioLower", "hazardRatioUpper"), 1e-6);
        string[] statistics = ["nullLogLikelihood", "logLikelihood", "chiSquared", "df", "p", "concordance"];
        Near.Each(r.Numbers("statistics"), [.. statistics.Select(key => json.Number(key))], 1e-9);

        Tool.Text(["path", Reference.Churn, .. r.Texts("arguments"), "--lambda", "0", "--out", scratch["path.json"]]);
        foreach (string model in new[] { scratch["cox.json"], scratch["path.json"] })
        {
            double[] Predicted(params string[] options) => Tool.Json(["predict", model, Reference.Churn, .. options]).Numbers("fit");
            Near.Each(r.Numbers("link"), Predicted("--type", "link").AsSpan(0, 3), 1e-7);
            Near.Each([.. r.Numbers("link").Select(Math.Exp)], Predicted().AsSpan(0, 3), 1e-7);
            Near.Equal(r.Numbers("survival"), Predicted("--type", "survival", "--times", "0.5,3,12,30").AsSpan(0, 12), 1e-7);
        }
    }

    [Theory]
    [InlineData("deviance")]
    [InlineData("concordance")]
    public void CrossValidationIsGlmnets(string measure)
    {
        JsonElement json = Tool.Json("cv", Reference.Churn, Plain, "--lambda", R.At("lambda").GetString()!,
            "--fold-column", "seats", "--measure", measure, "--tolerance", "1e-9");
        Near.Equal(R.Numbers("coefficients"), json.Numbers("coefficients"), 1e-5);
        Near.Equal(R.Numbers("devianceRatio"), json.Numbers("devianceRatio"), 1e-5);
        Near.Each(R.Numbers(measure), json.Numbers("cv.mean"), 1e-5);
    }

    [Theory]
    [InlineData("cox")]
    [InlineData("cv", "--lambda", "0")]
    public void KnotsAreLearntAgainInEachFold(string command, params string[] arguments)
    {
        // A natural spline of one column is a line wherever its knots are.
        double Loss(string term) =>
            Tool.Json([command, Reference.Churn, $"Surv(joined, months, churned) ~ {term} + strata(region)", "--folds", "4", .. arguments]).Number("cv.mean");
        Near.Equal(Loss("price"), Loss("ns(price, df = 1)"), 1e-8);
    }

    [Fact]
    public void ASparseFileAndAStatusOfOneAndTwoGiveTheSameFit()
    {
        using var scratch = new Scratch();
        string sparse = scratch.Write("d.svm", string.Concat(File.ReadLines(Reference.Churn).Skip(1).Select(line => line.Split(','))
            .Select(cells => $"{cells[0]} 1:{(cells[1] == "1" ? 2 : 1)} 2:{cells[5]} 3:{cells[6]} 4:{cells[7]}\n")));
        Near.Each(Tool.Json("cox", Reference.Churn, "Surv(months, churned) ~ price + usage + strata(seats)").Cells("coefficients", "estimate", "se"),
            Tool.Json("cox", sparse, "Surv(y, x1) ~ . + strata(x4)").Cells("coefficients", "estimate", "se"), 1e-8);
    }

    [Fact]
    public void AnInfiniteCoefficientIsNamedWithStatusThree()
    {
        (int status, _, string error) = Tool.Run("cox", Reference.Churn, "Surv(months, churned) ~ price + I(churned == 0 & seats == 1)");
        Assert.Equal(3, status);
        Assert.Contains("coefficient of 'I(churned == 0 & seats == 1)TRUE' runs off", error);
    }

    [Theory]
    [InlineData("cox")]
    [InlineData("cv")]
    public void TheReportShowsHazardRatiosAndSurvival(string command)
    {
        using var scratch = new Scratch();
        Tool.Text(command, Reference.Churn, Plain, "--report", scratch["report.html"]);
        Assert.All(["Hazard ratios", "Survival by risk"], title => Assert.Contains(title, File.ReadAllText(scratch["report.html"])));
    }

    [Theory]
    [InlineData("no events", "cox", "Surv(months, months < 0) ~ price")]
    [InlineData("on line 2 of", "cox", "Surv(months, months, churned) ~ price")]
    [InlineData("The status seats is", "path", "Surv(months, seats) ~ price")]
    [InlineData("needs a response of Surv", "cox", "months ~ price")]
    [InlineData("strata() needs a response of Surv", "lm", "months ~ price + strata(plan)")]
    [InlineData("strata() needs a response of Surv", "lm", "months ~ price + strata(plan)", "--stream")]
    [InlineData("ties needs a response of Surv", "path", "months ~ price", "--ties", "efron")]
    [InlineData("part of an interaction", "cox", "Surv(months, churned) ~ price * strata(plan)")]
    [InlineData("only 'lariat cox' and 'lariat path'", "lm", Plain)]
    [InlineData("only 'lariat cox' and 'lariat path'", "gam", Plain)]
    [InlineData("not of the Poisson family", "cv", Plain, "--family", "poisson")]
    [InlineData("read into memory", "cv", Plain, "--stream")]
    [InlineData("deviance or its concordance", "cv", Plain, "--measure", "mse")]
    [InlineData("is for Cox models", "cv", "months ~ price", "--measure", "concordance")]
    public void WhatHasNoMeaningIsRefusedByName(string naming, string command, params string[] arguments) =>
        Tool.Refuses(naming, [command, Reference.Churn, .. arguments]);

    [Fact]
    public void OnlySurvivalNeedsTheStratumAndAnUnseenOneIsNamed()
    {
        using var scratch = new Scratch();
        Tool.Text("cox", Reference.Churn, "Surv(months, churned) ~ price + strata(region)", "--out", scratch["model.json"]);
        Assert.Single(Tool.Json("predict", scratch["model.json"], scratch.Write("price.csv", "price\n20\n")).Numbers("fit"));
        Tool.Refuses("'north' on line 2", "predict", scratch["model.json"], scratch.Write("new.csv", "price,region\n20,north\n"),
            "--type", "survival", "--times", "3");
        Tool.Refuses("--type survival and --times go together", "predict", scratch["model.json"], Reference.Churn, "--type", "survival");
    }
}
