namespace Lariat.Cli.Tests;

/// <summary>A result that falls short says so, in the command's own words.</summary>
public class WarningTests
{
    [Theory]
    [InlineData("--lambda", "0.1,0")]
    [InlineData("--penalty-factor", "bmi=0")]
    public void APathNamesSeparation(params string[] arguments)
    {
        (int status, _, string error) = Tool.Run(["path", Reference.Diabetes, "I(bmi > 30) ~ age + bmi", "--family", "binomial", .. arguments]);
        Assert.Equal(3, status);
        Assert.Contains("are separated", error);
    }

    [Fact]
    public void AGridThatEndsTooSoonGetsAWarning()
    {
        string[] arguments = ["cv", Reference.Diabetes, "progression ~ ."];
        Assert.Contains("lambda", Tool.Run([.. arguments, "--lambda", "40,30,20"]).Error);
        Assert.Empty(Tool.Run(arguments).Error);
    }

    [Fact]
    public void AnInfinitePenaltyFactorLeavesItsColumnOut()
    {
        double[] last = Tool.Json("path", Reference.Diabetes, "progression ~ bmi + bp", "--penalty-factor", "bmi=Inf").Numbers("coefficients")[^2..];
        Assert.True(last is [0, > 2]);
    }

    [Theory]
    [InlineData("robust")]
    [InlineData("quantile")]
    public void AFoldMayLackALevel(string command) =>
        Assert.InRange(Tool.Json(command, Reference.Diabetes, "progression ~ bmi + I(bmi > 42)", "--folds", "3").Numbers("cv.mean")[0], 1, 5000);

    [Fact]
    public void TheLibraryNamesItsPropertiesAndTheCommandItsOptions()
    {
        using var scratch = new Scratch();
        Tool.Text("path", Reference.Diabetes, "progression ~ bmi", "--out", scratch["model.json"]);
        Tool.Refuses("choose one with --lambda", "predict", scratch["model.json"], Reference.Diabetes);
        var model = Data.FormulaModel.Load(scratch["model.json"]);
        Assert.Contains("PredictOptions.Lambda", Assert.Throws<Data.InputException>(() => model.Predict(Data.Table.Read(Reference.Diabetes))).Message);
    }

    [Theory]
    [InlineData("is singular", "usage ~ region", "--cluster", "region")]
    [InlineData("is singular", "usage ~ price + plan + months", "--cluster", "region")]
    [InlineData("--anova assume", "usage ~ price + plan", "--covariance", "hc3", "--anova")]
    public void WhatARobustCovarianceCannotGiveIsSaid(string words, string formula, params string[] options) =>
        Assert.Contains(words, Assert.Single(Tool.Json(["lm", Reference.Churn, formula, .. options]).Texts("warnings")));
}
