using System.Text.Json;

namespace Lariat.Cli.Tests;

/// <summary>Families, links and covariances against R's stored output.</summary>
public class FamilyCommandTests
{
    private const string Line = "progression ~ bmi + bp + factor(sex)";
    private static readonly JsonElement R = Reference.Load("families");

    public static TheoryData<int> Pairs => [.. Enumerable.Range(0, R.At("pairs").GetArrayLength())];

    public static TheoryData<int> Sandwiches => [.. Enumerable.Range(0, R.At("sandwiches").GetArrayLength())];

    [Theory]
    [MemberData(nameof(Pairs))]
    public void EveryFamilyAndLinkGivesRsFitAndASavedModelRsPredictions(int pair)
    {
        using var scratch = new Scratch();
        JsonElement r = R.At("pairs")[pair], json = Tool.Json(["glm", Reference.Diabetes, .. r.Texts("arguments"), "--out", scratch["model.json"]]);
        Near.Each(r.Numbers("table"), json.Cells("coefficients", "estimate", "se", "statistic", "p"), 1e-5);
        Near.Each(r.Numbers("statistics"), [json.Number("deviance"), json.Number("nullDeviance"), json.Number("dispersion"), json.Number("aic")], 1e-8);
        JsonElement predicted = Tool.Json("predict", scratch["model.json"], Reference.Diabetes, "--se");
        Near.Each(r.Numbers("fit"), predicted.Numbers("fit").AsSpan(0, 3), 1e-8);
        Near.Each(r.Numbers("se"), predicted.Numbers("se").AsSpan(0, 3), 1e-7);
    }

    [Theory]
    [MemberData(nameof(Sandwiches))]
    public void ASandwichCovarianceReachesTheTableAndThePredictions(int sandwich)
    {
        using var scratch = new Scratch();
        JsonElement r = R.At("sandwiches")[sandwich];
        string[] arguments = r.Texts("arguments");
        JsonElement json = Tool.Json([arguments[0], Reference.Diabetes, Line, .. arguments[1..], "--level", "0.9", "--out", scratch["model.json"]]);
        Near.Each(r.Numbers("table"), json.Cells("coefficients", "estimate", "se", "statistic", "p", "lower", "upper"), 1e-7);
        Near.Each(r.Numbers("se"), Tool.Json("predict", scratch["model.json"], Reference.Diabetes, "--se", "--type", "link").Numbers("se").AsSpan(0, 3), 1e-8);
    }

    [Fact]
    public void ATermTestUsesTheSandwich()
    {
        JsonElement json = Tool.Json("lm", Reference.Diabetes, Line, "--covariance", "hc3", "--tests");
        Near.Each(json.Cells("coefficients", "p").AsSpan(1), json.Cells("tests", "p"), 1e-9);
    }

    [Fact]
    public void ChecksAndSequentialTestsAreRs()
    {
        JsonElement json = Tool.Json("lm", Reference.Diabetes, Line, "--checks", "--anova");
        string[] checks = ["breuschPagan", "reset", "breuschGodfrey", "jarqueBera"];
        Near.Each(R.Numbers("checks"),
            [.. checks.SelectMany(check => new[] { json.Number($"checks.{check}.statistic"), json.Number($"checks.{check}.p") })], 1e-8);
        Near.Equal(R.Number("durbinWatson"), json.Number("checks.durbinWatson.statistic"), 1e-10);
        Near.Each(R.Numbers("anova"), json.Cells("anova", "df", "statistic", "p"), 1e-9);
    }

    [Fact]
    public void ThetaIsEstimatedAsInR()
    {
        JsonElement json = Tool.Json("glm", Reference.Diabetes, "progression ~ bmi + bp", "--family", "negative-binomial");
        Near.Each([R.Number("theta.theta"), R.Number("theta.aic")], [json.Number("theta"), json.Number("aic")], 1e-8);
        Near.Each(R.Numbers("theta.table"), json.Cells("coefficients", "estimate", "se", "statistic", "p"), 1e-5);
    }

    [Fact]
    public void ComparisonsAndStepsUseTheEstimatedDispersion()
    {
        string[] gamma = ["--family", "gamma", "--link", "log"];
        JsonElement compared = Tool.Json(["compare", Reference.Diabetes, "progression ~ bmi", "progression ~ bmi + bp + age", .. gamma]);
        Near.Each(R.Numbers("gammaTest"), compared.Cells("models", "statistic", "p").AsSpan(2), 1e-6);
        JsonElement stepped = Tool.Json(["step", Reference.Diabetes, "progression ~ age + bmi + bp + ltg + glu", .. gamma]);
        Assert.Equal(R.Texts("gammaSteps").Order(), stepped.Texts("selected").Order());
    }

    [Theory]
    [InlineData("path", "--lambda", "0")]
    [InlineData("cv", "--lambda", "1e-9,0")]
    [InlineData("gam")]
    public void EveryCommandsSavedModelKeepsItsLink(string command, params string[] arguments)
    {
        using var scratch = new Scratch();
        JsonElement r = R.At("pairs").EnumerateArray().First(pair => pair.Texts("arguments") is [_, _, "tweedie", _, "sqrt", ..]);
        Tool.Text([command, Reference.Diabetes, .. r.Texts("arguments"), .. arguments, "--out", scratch["model.json"], "--report", scratch["report.html"]]);
        Near.Each(r.Numbers("fit"), Tool.Json("predict", scratch["model.json"], Reference.Diabetes).Numbers("fit").AsSpan(0, 3), 1e-6);
    }

    [Theory]
    [InlineData("cost is 0 on line 4", "cost ~ x", "--family", "gamma")]
    [InlineData("on line 2", "cbind(cost, x - cost) ~ x", "--family", "binomial")]
    [InlineData("--power", "cost ~ x", "--family", "tweedie")]
    [InlineData("--lag", "cost ~ x", "--covariance", "newey-west")]
    public void WhatAFamilyCannotTakeIsNamed(string naming, params string[] arguments)
    {
        using var scratch = new Scratch();
        Tool.Refuses(naming, ["glm", scratch.Write("d.csv", "cost,x\n3,1\n1,2\n0,3\n4,4\n2,5\n"), .. arguments]);
    }
}
