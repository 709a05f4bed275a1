using System.Text.Json;

namespace Lariat.Cli.Tests;

public class RobustCommandTests
{
    private const string Formula = "progression ~ bmi + bp + ltg + hdl";

    [Fact]
    public void RobustGivesRlmsTableAndScale()
    {
        JsonElement fit = Tool.Json("robust", Reference.Diabetes, Formula, "--method", "hampel", "--tuning", "1,1.5,4", "--folds", "3");
        JsonElement expected = Reference.Load("robust").At("tuned");
        Near.Each(expected.Numbers("se"), Column(fit, "se"), 1e-8);
        Near.Equal(expected.Number("scale"), fit.Number("scale"), 1e-8);
        Assert.InRange(fit.Number("cv.mean"), 2900, 3400);
    }

    [Fact]
    public void MmGivesLmrobsTableAndSavesIt()
    {
        using var scratch = new Scratch();
        JsonElement fit = Tool.Json("robust", Reference.Diabetes, Formula, "--method", "mm", "--starts", "100", "--out", scratch["mm.json"]);
        JsonElement expected = Reference.Load("robust-mm").At("plain");
        Assert.Equal("mm", fit.At("method").GetString());
        Near.Each(expected.Numbers("se"), Column(fit, "se"), 1e-7);

        JsonElement origin = Tool.Json("predict", scratch["mm.json"], scratch.Write("new.csv", "bmi,bp,ltg,hdl\n0,0,0,0\n"), "--se");
        Near.Each([expected.Numbers("estimate")[0], expected.Numbers("se")[0]], [.. origin.Numbers("fit"), .. origin.Numbers("se")], 1e-7);
    }

    [Fact]
    public void RejectedRowsAreNamedByTheirLines()
    {
        using var scratch = new Scratch();
        string file = scratch.Write("d.csv", "x,y\n1,2.1\n2,NA\n3,5.9\n4,8.05\n5,90\n6,12.1\n7,13.9\n8,16\n");
        Assert.Equal([6], Tool.Json("robust", file, "y ~ x", "--method", "lts").Numbers("rejectedLines"));
        Assert.Matches(@"Rejected rows\nline +response +residual\n +6 +90 ", Tool.Text("robust", file, "y ~ x", "--method", "lms"));
    }

    [Fact]
    public void AFitThatStopsEarlySaysSo()
    {
        (int status, _, string error) = Tool.Run("robust", Reference.Diabetes, Formula, "--max-iterations", "1");
        Assert.Equal(3, status);
        Assert.Contains("not converged", error);
    }

    [Fact]
    public void SavedQuantilesPredictAColumnEach()
    {
        using var scratch = new Scratch();
        JsonElement fits = Tool.Json("quantile", Reference.Diabetes, Formula, "--tau", "0.1,0.5", "--out", scratch["q.json"]).At("fits"),
            expected = Reference.Load("robust");
        Near.Each(expected.Numbers("median.se"), Column(fits[1], "se"), 1e-6);

        string rows = scratch.Write("new.csv", "bmi,bp,ltg,hdl\n30,90,5,50\n");
        double At(string name) => Vectors.Dot(expected.Numbers($"{name}.estimate"), [1, 30, 90, 5, 50]);
        Near.Each([At("low"), At("median")], Tool.Json("predict", scratch["q.json"], rows).Numbers("fit"), 1e-10);
        Tool.Refuses("only confidence intervals", "predict", scratch["q.json"], rows, "--interval", "prediction");
    }

    [Fact]
    public void CrossValidationChoosesALambdaForEachQuantile()
    {
        JsonElement fit = Tool.Json("quantile", Reference.Diabetes, Formula, "--tau", "0.3,0.7", "--lambda", "5,0.001", "--folds", "4");
        Assert.Equal([0.001, 0.001], fit.Numbers("cv.lambdaMin"));
        Assert.Equal([0, 4, 0, 4], fit.At("fits").EnumerateArray().Select(each => each.Number("nonzero")));
        Assert.Equal(4, fit.Numbers("cv.mean").Length);
    }

    [Theory]
    [InlineData("Robust weights", "robust", Formula)]
    [InlineData("across the quantiles", "quantile", Formula, "--tau", "0.25,0.75")]
    [InlineData("Quantile lines", "quantile", "progression ~ ns(bmi, 3)")]
    [InlineData("Cross-validation at tau 0.5", "quantile", Formula, "--lambda-count", "4", "--folds", "3")]
    public void ReportsHaveTheirPlots(string title, string command, params string[] arguments)
    {
        using var scratch = new Scratch();
        Tool.Text([command, Reference.Diabetes, .. arguments, "--report", scratch["page.html"]]);
        Assert.Contains(title, File.ReadAllText(scratch["page.html"]));
    }

    [Theory]
    [InlineData("tau is 1.5", "quantile", "--tau", "1.5")]
    [InlineData("needs cross-validation", "quantile", "--alpha", "0,1")]
    [InlineData("is for a penalty", "quantile", "--no-standardize")]
    [InlineData("--keep is for", "robust", "--keep", "0.8")]
    [InlineData("--keep is for", "robust", "--method", "mm", "--keep", "0.8")]
    [InlineData("--start is for", "robust", "--method", "mm", "--start", "lts")]
    [InlineData("--starts is for", "robust", "--starts", "10")]
    [InlineData("--tuning is for", "robust", "--method", "lts", "--tuning", "2")]
    [InlineData("between 0.5 and 1", "robust", "--method", "lts", "--keep", "0.2")]
    public void BadOptionsAreRefused(string naming, string command, params string[] options) =>
        Tool.Refuses(naming, [command, Reference.Diabetes, Formula, .. options]);

    private static double[] Column(JsonElement fit, string key) => [.. fit.At("coefficients").EnumerateArray().Select(row => row.Number(key))];
}
