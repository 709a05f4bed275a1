using System.Globalization;
using Examples;

namespace Lariat.Data.Tests;

/// <summary>Runs the manual's code as it is shown. That takes the process's console and current folder, so no other test may run meanwhile.</summary>
[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(ExampleTests))]
public sealed class ExampleTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly string _formerFolder = Directory.GetCurrentDirectory();
    private readonly TextWriter _formerOutput = Console.Out;

    public ExampleTests()
    {
        Directory.SetCurrentDirectory(_scratch.Folder);
        Directory.CreateDirectory("samples");
        File.Copy(Reference.Churn, "samples/churn.csv");
        File.Copy(Reference.Diabetes, "samples/diabetes.csv");
    }

    [Fact]
    public void TheGuideShowsWhatItsCodePrints()
    {
        Manual.AssertShows("docs/guide.md", Output(Guide.Run));
        Assert.Contains("<svg ", File.ReadAllText("churn.html"));
    }

    [Fact]
    public void EachExampleFindsWhatItsDataHold()
    {
        Assert.Matches(@"slopes (2\.[7-9]|3\.0) and -(1\.[7-9]|2\.0)$", Output(Lasso.Run));
        Assert.Matches(@"error is 0\.(28|29|30)$", Output(RollingRefit.Run));
        Assert.Matches(@"leaving (0\.\d+) or \1$", Output(RowScores.Run));
        Assert.Matches(@"gets 0\.[89] on", Output(Classes.Run));
        Assert.Equal("2.0 a week; 2.0 a week; 2.0 a week; \n", Output(OwnData.Run));
        Assert.Matches(@"R² 0\.[45] in the pipeline, 0\.48 without", Output(Pipeline.Run));
        Assert.Equal("at 1: value 0.84, slope 0.5\n", Output(Spline.Run));
        Assert.Equal("rank 2: 3.5 + 1.4 t\n", Output(QrSolve.Run));
        Assert.Equal("1003 columns; the path starts from 1.167 claims\n", Output(MixedStorage.Run));
    }

    /// <summary>The numbers are R's, for the same calls on the sample data.</summary>
    [Fact]
    public void TheExamplesWithACounterpartInRPrintItsAnswers()
    {
        Assert.Equal("R² 0.404; first row 209.3, from 196.9 to 221.7\n", Output(FormulaFit.Run));
        Assert.Matches(@"(?s)^Logistic regression.*\nprice, usage$", Output(Results.Run));
        Assert.Contains("observed rate", File.ReadAllText("calibration.svg"));
        Assert.Equal("10 × 3; at 41.5, 0.066, 0.555 and -0.360\n", Output(BasisRows.Run));
        Assert.Equal("bmi: 6.50, p = 5.6E-19; R² = 0.480\n148.0, with standard error 2.67\n", Output(Inference.Run));
        Assert.StartsWith("0.483 stay a year", Output(TimeToEvent.Run));
        Assert.Contains("slope 7.5; local fit 175;", Output(Curves.Run));
        Assert.Contains("6 terms, condition number 200", Output(TermSearch.Run));
        Assert.Contains("PC1 holds 40 %", Output(Shrinkage.Run));
        Assert.Matches(@"(?s)^scale 63\.9,.*\n85 to 261\n", Output(Outliers.Run));
    }

    public void Dispose()
    {
        Console.SetOut(_formerOutput);
        Directory.SetCurrentDirectory(_formerFolder);
        _scratch.Dispose();
    }

    private static string Output(Action run)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var text = new StringWriter();
        Console.SetOut(text);
        run();
        return text.ToString().ReplaceLineEndings("\n");
    }
}
