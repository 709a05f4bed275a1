using System.Globalization;
using System.Text.RegularExpressions;
using Examples;

namespace Lariat.Data.Tests;

public class ExampleTests
{
    [Fact]
    public void EachExampleFindsWhatItsDataHold()
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Assert.Matches(@"slopes (2\.[7-9]|3\.0) and -(1\.[7-9]|2\.0)$", Output(Lasso.Run));
        Assert.Matches(@"error is 0\.(28|29|30)$", Output(output => RollingRefit.Run(output)));
        Assert.Matches(@"leaving (0\.\d+) or \1$", Output(output => RowScores.Run(output, Reference.Churn)));
        Assert.Matches(@"gets 0\.[89] on", Output(Classes.Run));
        Assert.Equal("2.0 a week; 2.0 a week; 2.0 a week;", Output(OwnData.Run));
        Assert.Matches(@"R² 0\.[45] in the pipeline, 0\.48 without", Output(output => Pipeline.Run(output, Reference.Diabetes)));
        using var scratch = new Scratch();
        Assert.Matches(@"(?s)^Logistic regression.*\[.*""usage"".*\]\s+loaded churned ~", Output(output => Results.Run(output, Reference.Churn, scratch.Folder)));
        Assert.Contains("observed rate", File.ReadAllText(scratch["calibration.svg"]));
        Assert.Equal("at 1: value 0.84, slope 0.5", Output(Spline.Run));
        Assert.Equal("rank 2: 3.5 + 1.4 t", Output(QrSolve.Run));

        // As R's lm and predict give.
        Assert.Equal("R² 0.404; first row 209.3, from 196.9 to 221.7", Output(output => FormulaFit.Run(output, Reference.Diabetes)));
    }

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/examples.md")]
    public void TheCodeOnAPageIsCodeThatIsCompiled(string page)
    {
        static string Squeezed(string code) => Regex.Replace(code, @"\s+", " ").Trim();
        string compiled = Squeezed(string.Concat(Directory.GetFiles(Path.Combine(Reference.Root, "samples", "examples"), "*.cs").Select(File.ReadAllText)));
        MatchCollection blocks = Regex.Matches(File.ReadAllText(Path.Combine(Reference.Root, page)), "```csharp(.*?)```", RegexOptions.Singleline);
        Assert.NotEmpty(blocks);
        Assert.All(blocks, block => Assert.Contains(Squeezed(block.Groups[1].Value), compiled));
    }

    private static string Output(Action<TextWriter> run)
    {
        var text = new StringWriter();
        run(text);
        return text.ToString().Trim();
    }
}
