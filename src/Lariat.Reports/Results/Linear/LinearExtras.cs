namespace Lariat.Reports;

/// <summary>Further keys, and the table that says the same.</summary>
internal sealed record Extra(Action<JsonOutput> Json, Func<Block> Block, string? Warning = null);

/// <summary>Shows what can be added to a linear fit.</summary>
internal static class LinearExtras
{
    private const int InfluentialRows = 10;

    public static Extra Tests(string key, string caption, string statistic, IReadOnlyList<(Term Term, NestedTest Test)> tests) => new(
        json => json.Objects(key, tests, entry =>
        {
            json.Text("term", entry.Term.Label);
            json.Test(entry.Test);
        }),
        () => new Grid(caption,
            GridColumn.Texts("", tests.Select(entry => entry.Term.Label)),
            GridColumn.Numbers("df", [.. tests.Select(entry => entry.Test.DegreesOfFreedom)]),
            CoefficientOutput.Statistics(statistic, tests.Select(entry => entry.Test.Statistic)),
            GridColumn.PValues("p", tests.Select(entry => entry.Test.PValue))));

    public static Extra Checks(SpecificationChecks checks)
    {
        (string Key, string Name, TestResult Result)[] tests =
        [
            ("breuschPagan", "Unequal variance (Breusch-Pagan)", checks.BreuschPagan), ("reset", "Curvature (RESET)", checks.Reset),
            ("breuschGodfrey", "Autocorrelation (Breusch-Godfrey)", checks.BreuschGodfrey), ("jarqueBera", "Non-normality (Jarque-Bera)", checks.JarqueBera),
        ];
        void Write(JsonOutput json) => json.Object("checks", () =>
        {
            foreach ((string key, _, TestResult result) in tests)
            {
                json.Object(key, () =>
                {
                    json.Number("statistic", result.Statistic);
                    json.Number("p", result.PValue);
                });
            }

            json.Object("durbinWatson", () => json.Number("statistic", checks.DurbinWatson));
        });

        return new(Write, () => new Grid("Signs of misspecification",
            GridColumn.Texts("", [.. tests.Select(test => test.Name), "Durbin-Watson"]),
            CoefficientOutput.Statistics("statistic", [.. tests.Select(test => test.Result.Statistic), checks.DurbinWatson]),
            new GridColumn("p", [.. tests.Select(test => Format.PValue(test.Result.PValue)), ""], true)));
    }

    public static Extra Diagnostics(LinearDiagnostics rows, ModelData data)
    {
        void Write(JsonOutput json)
        {
            json.Numbers("line", [.. Enumerable.Range(0, data.Rows).Select(row => (double)data.LineOf(row))]);
            json.Numbers("fitted", rows.Fitted);
            json.Numbers("residuals", rows.Residuals);
            json.Numbers("standardizedResiduals", rows.StandardizedResiduals);
            json.Numbers("studentizedResiduals", rows.StudentizedResiduals);
            json.Numbers("leverage", rows.Leverage);
            json.Numbers("cooksDistance", rows.CooksDistance);
        }

        Block MostInfluential()
        {
            int[] shown = [.. Enumerable.Range(0, data.Rows)
                .OrderByDescending(row => rows.Leverage[row] == 1 ? double.PositiveInfinity : rows.CooksDistance[row]).Take(InfluentialRows)];
            return new Grid("The most influential rows",
                new GridColumn("line", [.. shown.Select(row => $"{data.LineOf(row)}")], true),
                GridColumn.Numbers("response", [.. shown.Select(row => data.Y[row])]),
                GridColumn.Numbers("fitted", [.. shown.Select(row => rows.Fitted[row])]),
                CoefficientOutput.Statistics("studentised residual", shown.Select(row => rows.StudentizedResiduals[row])),
                GridColumn.Numbers("leverage", [.. shown.Select(row => rows.Leverage[row])], 3),
                GridColumn.Numbers("Cook's distance", [.. shown.Select(row => rows.CooksDistance[row])], 3))
            { IsSelection = true };
        }

        return new(Write, MostInfluential);
    }
}
