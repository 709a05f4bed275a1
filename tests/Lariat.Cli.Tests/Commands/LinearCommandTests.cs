using System.Text.Json;

namespace Lariat.Cli.Tests;

public class LinearCommandTests
{
    private static readonly JsonElement R = Reference.Load("least-squares");

    [Fact]
    public void LmPrintsRsTableStatisticsAndDiagnostics()
    {
        JsonElement r = R.At("ordinary"),
            json = Tool.Json("lm", Reference.Diabetes, "progression ~ bmi * factor(sex) + ns(age, df = 3)", "--diagnostics", "--tests");
        Assert.Equal(r.At("terms").EnumerateArray().Select(term => term.GetString()),
            json.At("coefficients").EnumerateArray().Select(row => row.At("term").GetString()));
        Near.Each(r.Numbers("table"), json.Cells("coefficients", "estimate", "se", "statistic", "p"), 1e-9);
        Near.Each(r.Numbers("statistics"), [json.Number("sigma"), json.Number("r2"), json.Number("adjustedR2"), json.Number("f")], 1e-10);
        Near.Each(r.Numbers("tests"), json.Cells("tests", "statistic", "p"), 1e-9);
        Near.Each(r.Numbers("cooks"), json.Numbers("cooksDistance").AsSpan(0, 6), 1e-10);
    }

    [Fact]
    public void StreamingGivesTheFitInMemory()
    {
        string[] arguments = ["lm", Reference.Diabetes, "progression ~ bmi * bp + factor(sex)", "--fold-column", "age"];
        static double[] Summary(JsonElement json) =>
            [.. json.Cells("coefficients", "estimate", "se"), json.Number("r2"), json.Number("aic"),
                json.Number("gcv"), json.Number("cv.mean"), json.Number("cv.se")];
        Near.Each(Summary(Tool.Json(arguments)), Summary(Tool.Json([.. arguments, "--stream"])), 1e-10);
        Tool.Refuses("--diagnostics needs the rows", [.. arguments, "--stream", "--diagnostics"]);
    }

    [Fact]
    public void ADependentColumnIsNamedAndKeepsItsRow()
    {
        (int status, string output, string error) = Tool.Run("lm", Reference.Diabetes, "progression ~ bmi + I(2 * bmi)");
        Assert.Equal(0, status);
        Assert.Matches(@"I\(2 \* bmi\) +NA +NA", output);
        Assert.Contains("dependent on earlier columns: 'I(2 * bmi)'", error);
    }

    [Fact]
    public void SeparationIsNamedWithStatusThree()
    {
        (int status, _, string error) = Tool.Run("glm", Reference.Diabetes, "I(bmi > 30) ~ age + bmi + bp", "--family", "binomial");
        Assert.Equal(3, status);
        Assert.Contains("Separation by 'bmi':", error);
    }

    [Fact]
    public void CompareTakesAdditiveModels()
    {
        const string Smooth = "progression ~ s(bmi, 3.5) + lo(ltg)";
        JsonElement json = Tool.Json("compare", Reference.Diabetes, "progression ~ bmi + ltg", Smooth, "--folds", "3");
        JsonElement alone = Tool.Json("gam", Reference.Diabetes, Smooth, "--folds", "3");
        double[] cells = json.Cells("models", "deviance", "dfResidual", "statistic");
        Near.Each([alone.Number("deviance"), alone.Number("dfResidual"), alone.Number("cv.mean")], [cells[3], cells[4], json.Numbers("cv.mean")[1]], 1e-12);
        Near.Equal((cells[0] - cells[3]) / (cells[1] - cells[4]) / (cells[3] / cells[4]), cells[5], 1e-12);
    }

    [Fact]
    public void CompareSavesTheModelThatCrossValidationChose()
    {
        using var scratch = new Scratch();
        string[] formulas = ["progression ~ age", "progression ~ bmi + ltg", "progression ~ bs(bmi, 30) + ltg"];
        JsonElement json = Tool.Json(["compare", Reference.Diabetes, .. formulas, "--folds", "5", "--out", scratch["model.json"]]);
        Assert.Equal(2, json.Number("best"));
        Assert.Equal(Tool.Json("lm", Reference.Diabetes, formulas[1], "--folds", "5").Number("cv.mean"), json.Numbers("cv.mean")[1]);
        Assert.Equal(formulas[1], Data.FormulaModel.Load(scratch["model.json"]).Design.Formula.ToString());
    }

    [Theory]
    [InlineData("Normal Q-Q", "lm", "progression ~ .")]
    [InlineData("deviance residual", "glm", "progression ~ bmi", "--family", "poisson")]
    [InlineData("AIC and BIC at each model", "compare", "progression ~ 1", "progression ~ bmi", "--folds", "loo")]
    public void ReportsHaveTheirPlots(string plot, string command, params string[] arguments)
    {
        using var scratch = new Scratch();
        Tool.Text([command, Reference.Diabetes, .. arguments, "--report", scratch["report.html"]]);
        Assert.Contains(plot, File.ReadAllText(scratch["report.html"]));
    }

    [Fact]
    public void TooLittleIsRefused()
    {
        Tool.Refuses("fewer rows (442) than columns (502", "lm", Reference.Diabetes, "progression ~ (age + bmi + bp + tc + ldl + hdl + tch + ltg + glu)^7");
        Tool.Refuses("at least two formulas", "compare", Reference.Diabetes, "progression ~ bmi");
    }
}
