using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Lariat.Cli.Tests;

public sealed class ReportTests : IDisposable
{
    private const string Hostile = "<img src=x onerror=alert(1)></text></svg>^{a}\e[31m";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void NamesStayTextInThePageAndTheTerminal()
    {
        string text = WriteHostileReport(), page = File.ReadAllText(_scratch["report.html"]);
        Assert.Contains(@"\u001b[31m", text);
        Assert.DoesNotContain('\e', text + page);
        Assert.DoesNotContain("<img", page);
        Assert.Matches("<text[^>]*>&lt;img src=x", page);
    }

    [Fact]
    public void EachPlotIsClippedByItsOwnOutline()
    {
        WriteHostileReport();
        string page = File.ReadAllText(_scratch["report.html"]);
        string[] Found(string pattern) => [.. Regex.Matches(page, pattern).Select(match => match.Groups[1].Value)];
        Assert.NotEmpty(Found(" id=\"(.*?)\""));
        Assert.Equal(Found(" id=\"(.*?)\"").Distinct(), Found(@"url\(#(.*?)\)"));
    }

    [Fact]
    public void ABinomialFitWithFoldsIsJudgedOnHeldOutRows()
    {
        foreach (string command in (string[])["cv", "glm", "step", "gam"])
        {
            Tool.Text(command, Reference.Diabetes, "I(progression > 150) ~ bmi + ltg", "--family", "binomial", "--folds", "5",
                "--report", _scratch["report.html"]);
            Assert.Matches(@"(?s)Held-out ROC curve.*: area 0\.8\d\d.*Held-out calibration", File.ReadAllText(_scratch["report.html"]));
        }
    }

    [Fact]
    public async Task ChromiumShowsThePlotsAndTakesNoNameForMarkup()
    {
        string? browser = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder => new[] { "chromium", "chromium-browser", "google-chrome" }.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(browser is null, "There is no Chromium on the PATH.");
        WriteHostileReport();

        // Chromium will not start as root with its sandbox on.
        string[] arguments =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync",
            $"--user-data-dir={_scratch["profile"]}", .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            "--dump-dom", new Uri(_scratch["report.html"]).AbsoluteUri,
        ];
        using Process process = Process.Start(new ProcessStartInfo(browser, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        using CancellationTokenRegistration stop = patience.Token.Register(() => process.Kill(entireProcessTree: true));
        string dom = (await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync()))[0];
        await process.WaitForExitAsync();

        Assert.Equal(3, Regex.Count(dom, "<figure>.*?<svg .*?<polyline.*?</svg></figure>", RegexOptions.Singleline));
        Assert.Contains("<td>&lt;img src=x onerror=alert(1)&gt;", dom);
        Assert.DoesNotContain("<img", dom);
    }

    private string WriteHostileReport()
    {
        string data = _scratch.Write("d.csv", File.ReadAllText(Reference.Diabetes).Replace("bmi", Hostile));
        return Tool.Text("cv", data, "progression ~ .", "--report", _scratch["report.html"]);
    }
}
