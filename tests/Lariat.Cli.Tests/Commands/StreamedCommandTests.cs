using System.Text;
using System.Text.Json;

namespace Lariat.Cli.Tests;

public sealed class StreamedCommandTests : IDisposable
{
    private const string Binary = "I(progression > 150) ~ bmi + bp";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("cv", "--fold-column", "fold")]
    [InlineData("path", "--alpha", "0.5")]
    [InlineData("glm")]
    public void AStreamedModelPredictsAsOneFittedInMemory(string command, params string[] options)
    {
        var random = new Random(1);
        File.WriteAllLines(_scratch["d.csv"], Enumerable.Range(0, 25_000).Select(i => (X: random.Next(100), Fold: i % 3))
            .Select(row => $"{(random.Next(150) < row.X + 20 ? "yes" : "no")},{row.X},{"ab"[random.Next(2)]},{row.Fold}").Order().Prepend("y,x,g,fold"));
        File.WriteAllText(_scratch["new.csv"], "x,g\n10,a\n90,b\n");
        string[] fit = [command, _scratch["d.csv"], "y ~ x + g", "--family", "binomial", "--tolerance", "1e-7", "--out", _scratch["m.json"], .. options];
        string[] predict = ["predict", _scratch["m.json"], _scratch["new.csv"], .. command == "path" ? ["--lambda", "0.05"] : Array.Empty<string>()];
        Assert.False(Tool.Json(fit).TryGetProperty("passes", out _));
        double[] expected = Fits(Tool.Json(predict));
        Assert.InRange(Tool.Json([.. fit, "--stream", "--report", _scratch["r.html"]]).GetProperty("passes").GetInt32(), 3, 12);
        Near.Each(expected, Fits(Tool.Json(predict)), 1e-6);
        Assert.Equal(["no", "yes"], Tool.Json([.. predict, "--type", "class"]).GetProperty("fit").EnumerateArray().Select(label => label.GetString()));

        static double[] Fits(JsonElement json) => [.. json.GetProperty("fit").EnumerateArray().Select(value => value.GetDouble())];
    }

    [Theory]
    [InlineData("A relaxed path", "path", "--relax", "0.5")]
    [InlineData("An adaptive path", "path", "--adaptive")]
    [InlineData("A criterion", "path", "--criterion", "bic")]
    [InlineData("The AUC", "cv", "--measure", "auc")]
    [InlineData("--diagnostics needs the rows", "glm", "--diagnostics")]
    [InlineData("--folds needs the rows", "glm", "--folds", "5")]
    public void WhatNeedsTheRowsIsRefused(string cause, string command, params string[] options) =>
        Tool.Refuses(cause, [command, Reference.Diabetes, Binary, "--family", "binomial", "--stream", .. options]);

    [Fact]
    public void APipeIsRefused() => Tool.Refuses("can be read only once", "cv", "-", Binary, "--family", "binomial", "--stream");

    [Fact]
    public void ADriverRefusesAnswersThatAreCutShort()
    {
        File.WriteAllText(_scratch["requests"], "");
        string[] driver = ["lm", "-", "progression ~ bmi", "--stream", "--requests", _scratch["requests"], "--json"];
        Tool.Refuses("ended early", driver);
        string answer = Tool.Text("shard", Reference.Diabetes, "--request", _scratch["requests"]);
        string output = Tool.Pipe(Encoding.UTF8.GetBytes(answer + answer + "\n"), driver).Output;
        Assert.Equal(884, JsonDocument.Parse(output).RootElement.GetProperty("rows").GetInt32());
    }
}
