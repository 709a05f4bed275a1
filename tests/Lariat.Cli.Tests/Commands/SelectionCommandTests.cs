using System.Text.Json;

namespace Lariat.Cli.Tests;

/// <summary>The commands of selection and reduction, against R's output in tests/Reference/selection.json.</summary>
public sealed class SelectionCommandTests : IDisposable
{
    private const string Formula = "progression ~ . - w - fold";
    private const string Variables = "~ . - progression - w - fold";
    private const string Scope = "age * factor(sex) + bmi * bp + tc + ldl + hdl + cut(tch, 3) + ltg + glu";

    private static readonly JsonElement R = Reference.Load("selection");

    private readonly Scratch _scratch = new();
    private readonly string _data;

    public SelectionCommandTests() => _data = _scratch.Write("data.csv", string.Join('\n', File.ReadLines(Reference.Diabetes)
        .Select((line, row) => row == 0 ? line + ",w,fold" : FormattableString.Invariant($"{line},{line.Split(',')[3]}e-2,{(row - 1) % 5}"))));

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("exhaustive")]
    [InlineData("forward")]
    [InlineData("backward")]
    public void SubsetsMatchLeaps(string method)
    {
        JsonElement fit = Tool.Json("subsets", _data, Formula, "--method", method, "--weights", "w", "--criterion", "cp"), expected = R.At($"subsets.{method}");
        string[] names = File.ReadLines(_data).First().Split(',')[..10];
        Near.Each([.. expected.Numbers("rss"), .. expected.Numbers("cp")], [.. Each(fit, "models", "rss"), .. Each(fit, "models", "cp")], 1e-9);
        Assert.Equal(expected.Numbers("which"),
            fit.At("models").EnumerateArray().SelectMany(model => names.Select(name => Texts(model, "terms").Contains(name) ? 1.0 : 0)));
        Assert.Equal(Array.IndexOf(expected.Numbers("cp"), expected.Numbers("cp").Min()) + 1, fit.Number("best"));
    }

    [Theory]
    [InlineData("both", "progression", "--weights", "w")]
    [InlineData("logistic", "I(progression > 150)", "--family", "binomial", "--direction", "backward", "--criterion", "bic")]
    public void StepTakesTheMovesOfR(string name, string response, params string[] options)
    {
        JsonElement fit = Tool.Json(["step", _data, $"{response} ~ {Scope}", .. options]), expected = R.At(name);
        Assert.Equal(Texts(expected, "moves"),
            fit.At("steps").EnumerateArray().Select(step => $"{(step.At("action").GetString() == "add" ? '+' : '-')} {step.At("term")}"));
        Near.Each([.. expected.Numbers("deviance"), expected.Number("aic"), expected.Number("bic")],
            [fit.Number("start.deviance"), .. Each(fit, "steps", "deviance"), fit.Number("aic"), fit.Number("bic")], 1e-9);
    }

    [Fact]
    public void GeneralToSpecificReportsTheJointTest()
    {
        JsonElement fit = Tool.Json("step", _data, Formula, "--direction", "backward", "--stay", "0.05");
        Assert.Equal(Texts(R, "specific.terms"), Texts(fit, "selected"));
        Near.Each([R.Number("specific.f"), R.Number("specific.p")], [fit.Number("jointTest.statistic"), fit.Number("jointTest.p")], 1e-9);
    }

    [Fact]
    public void CollinearityMatchesCarAndBelsley()
    {
        Near.Each(R.Numbers("vif"), Each(Tool.Json("collinearity", _data, "~ bmi + cut(tch, 3) + hdl + poly(age, 2)", "--weights", "w"), "vif", "vif"), 1e-10);
        JsonElement report = Tool.Json("collinearity", _data, Formula);
        Near.Each(R.Numbers("belsley.indices"), report.Numbers("conditionIndices"), 1e-10);
        Near.Equal(R.Numbers("belsley.proportions"), report.Numbers("varianceProportions"), 1e-10);
        Assert.Contains("near dependency among tc, ldl, hdl, ltg and the intercept", Tool.Text("collinearity", _data, Formula));
    }

    [Theory]
    [InlineData("pcr")]
    [InlineData("pls")]
    public void ComponentRegressionsMatchPls(string command)
    {
        JsonElement fit = Tool.Json(command, _data, Formula, "--fold-column", "fold"), expected = R.At(command);
        Near.Equal(expected.Numbers("coefficients"), fit.Numbers("coefficients"), 1e-10);
        Near.Each([.. expected.Numbers("cv"), .. expected.Numbers("predictorVariance")],
            [.. fit.Numbers("cv.mean"), .. fit.Numbers("predictorVariance")], 1e-10);
    }

    [Theory]
    [InlineData("scaled")]
    [InlineData("unscaled", "--no-scale")]
    public void PcaMatchesPrcompAndPsych(string name, params string[] options)
    {
        JsonElement fit = Tool.Json(["pca", _data, Variables, "--out", _scratch["pca.json"], .. options]), expected = R.At(name);
        Near.Each([.. expected.Numbers("sd"), R.Number("kmo.overall"), .. R.Numbers("kmo.terms"), R.Number("bartlett")],
            [.. fit.Numbers("sd"), fit.Number("kmo.overall"), .. fit.Numbers("kmo.terms"), fit.Number("bartlett.statistic")], 1e-10);
        Near.Equal(expected.Numbers("loadings"), fit.Numbers("loadings"), 1e-10);
        Near.Equal(expected.Numbers("firstScores").AsSpan(0, 3),
            Tool.Json("predict", _scratch["pca.json"], _data, "--components", "3").Numbers("scores").AsSpan(0, 3), 1e-10);
    }

    [Theory]
    [InlineData("ridge", "--lambda", "50,5", "5")]
    [InlineData("pls", "--components", "2", "2")]
    [InlineData("pcr", "--components", "2", "2")]
    public void ASavedPathPredictsWithTheChosenCoefficients(string command, string option, string fitted, string chosen)
    {
        JsonElement fit = Tool.Json(command, _data, "progression ~ bmi + bp + ltg", option, fitted, "--folds", "3", "--out", _scratch["model.json"]);
        double expected = fit.Numbers("intercept")[1] + Vectors.Dot(fit.Numbers("coefficients").AsSpan(3), [30, 90, 4]);
        Near.Equal(expected,
            Tool.Json("predict", _scratch["model.json"], _scratch.Write("new.csv", "bmi,bp,ltg\n30,90,4\n"), option, chosen).Number("fit"), 1e-13);
        Tool.Refuses("3", "predict", _scratch["model.json"], _data, option, "3");
    }

    [Theory]
    [InlineData("subsets", "--max-size", "2")]
    [InlineData("step", "--enter", "1e-10")]
    public void ASavedSelectionNeedsOnlyItsOwnColumns(string command, params string[] options)
    {
        string row = _scratch.Write("new.csv", "bmi,ltg\n30,4\n");
        Tool.Text([command, _data, Formula, "--out", _scratch["chosen.json"], .. options]);
        Tool.Text("lm", _data, "progression ~ bmi + ltg", "--out", _scratch["lm.json"]);
        Near.Equal(Tool.Json("predict", _scratch["lm.json"], row).Number("fit"), Tool.Json("predict", _scratch["chosen.json"], row).Number("fit"), 1e-12);
    }

    [Theory]
    [InlineData("subsets", "--criterion", "bic")]
    [InlineData("step", "--force", "ns(age, 3),bmi")]
    [InlineData("ridge", "--lambda", "0")]
    [InlineData("pls")]
    public void KnotsArePlacedAgainInEachFold(string command, params string[] options)
    {
        string[] shared = [_data, "progression ~ ns(age, 3) + bmi", "--fold-column", "fold"];
        Near.Equal(Tool.Json(["lm", .. shared]).Number("cv.mean"), Tool.Json([command, .. shared, .. options]).Numbers("cv.mean")[^1], 1e-10);
    }

    [Theory]
    [InlineData("subsets", Formula, "Best by BIC: 5 of 10 columns", "Mallows")]
    [InlineData("step", Formula, "Selected 6 of 10 terms", "at each step")]
    [InlineData("collinearity", Formula, "The condition number is 200.", "Condition indices")]
    [InlineData("ridge", Formula, "the best by leave-one-out", "Ridge trace")]
    [InlineData("pca", Variables, "Overall KMO 0.5", "Scree plot")]
    [InlineData("pcr", Formula, "10 components", "Variance explained")]
    public void TheTextGivesTheAnswerAndTheReportItsPlot(string command, string formula, string answer, string plot)
    {
        Assert.Contains(answer, Tool.Text(command, _data, formula, "--report", _scratch["report.html"]));
        Assert.Contains(plot, File.ReadAllText(_scratch["report.html"]));
    }

    [Theory]
    [InlineData("subsets", "best")]
    [InlineData("ridge", "se")]
    [InlineData("pcr", "coefficients")]
    [InlineData("pls", "coefficients")]
    public void StreamingGivesTheFitInMemory(string command, string key)
    {
        string[] arguments = [command, _data, "progression ~ bmi * bp + factor(sex) + ltg", "--fold-column", "fold", "--weights", "w"];
        JsonElement inMemory = Tool.Json(arguments), streamed = Tool.Json([.. arguments, "--stream", "--report", _scratch["report.html"]]);
        Near.Each([.. inMemory.Numbers("cv.mean"), .. inMemory.Numbers(key)], [.. streamed.Numbers("cv.mean"), .. streamed.Numbers(key)], 1e-9);
    }

    [Fact]
    public void AwkwardColumnsAreNamed()
    {
        const string Dependent = "bmi + bp + I(bmi + bp)";
        Tool.Refuses("'I(0 * age)'", "pca", _data, "~ bmi + I(0 * age)");
        Tool.Refuses("'I(bmi + bp)'", "pca", _data, $"~ {Dependent}", "--min-kmo", "0.5");
        Tool.Refuses("'I(bmi + bp)'", "subsets", _data, $"progression ~ {Dependent}", "--force", "bmi,bp,I(bmi + bp)");
        Tool.Refuses("rank of the columns, which is 2", "pca", _data, $"~ {Dependent}", "--components", "3");
        Tool.Refuses("no response", "pca", _data, Formula);
        Assert.Contains("I(bmi + bp)", Tool.Run("pca", _data, $"~ {Dependent}").Error);
        Assert.Contains("I(bmi + bp)", Tool.Run("subsets", _data, $"progression ~ {Dependent}").Error);
        Assert.Contains("I(0 * age)", Tool.Run("ridge", _data, "progression ~ bmi + I(0 * age)").Error);
    }

    private static double[] Each(JsonElement json, string list, string key) => [.. json.At(list).EnumerateArray().Select(item => item.Number(key))];

    private static string[] Texts(JsonElement json, string path) => [.. json.At(path).EnumerateArray().Select(item => item.GetString()!)];
}
