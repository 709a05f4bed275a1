namespace Lariat.Cli;

/// <summary>What <c>lm</c> and <c>glm</c> can add to a fit.</summary>
internal abstract class LinearCommand : ModelCommand
{
    private const int InfluentialRows = 10;

    private readonly Option<bool> _diagnostics = Opt.Flag("--diagnostics", "Add each row's fit, residuals, leverage and Cook's distance");
    private readonly Option<bool> _tests = Opt.Flag("--tests", "Add a test of each whole term, by fitting without it");

    protected LinearCommand(string name, string description, string example, Takes takes = Takes.Usual) : base(name, description, example, takes)
    {
        With(_diagnostics);
        With(_tests);
    }

    /// <summary>An option that was typed and needs the rows themselves.</summary>
    protected Option? RowOption(FitSession session) => new[] { _diagnostics, _tests }.FirstOrDefault(session.Call.Has);

    /// <summary>Times the fit with everything else that was asked for.</summary>
    protected Outcome Run(FitSession session, ModelData data, GlmOptions options, Func<LinearFit> fit)
    {
        Folds? folds = session.Folds(data);
        return session.Timed(() =>
        {
            LinearFit result = fit();
            List<(Action<JsonOutput>, Func<Block>)> extras = [];
            if (session.Get(_tests)) extras.Add(Show(data.TestTerms(options), data.Family));
            if (session.Get(_diagnostics)) extras.Add(Show(data.Diagnose(result), data));
            return new LinearOutput(data.Design,
                result)
            { Data = data, Validation = folds is null ? null : data.CrossValidateGlm(folds, options), Extras = extras };
        }).ToOutcome();
    }

    private static (Action<JsonOutput>, Func<Block>) Show(IReadOnlyList<(Term Term, NestedTest Test)> tests, Family family)
    {
        void Write(JsonOutput json) => json.Objects("tests", tests, entry =>
        {
            json.Text("term", entry.Term.Label);
            json.Number("df", entry.Test.DegreesOfFreedom);
            json.Number("statistic", entry.Test.Statistic);
            json.Number("p", entry.Test.PValue);
        });

        return (Write, () => new Grid("Each term, given all the others",
            GridColumn.Texts("", tests.Select(entry => entry.Term.Label)),
            GridColumn.Numbers("df", [.. tests.Select(entry => entry.Test.DegreesOfFreedom)]),
            CoefficientOutput.Statistics(family == Family.Gaussian ? "F" : "chi-squared", tests.Select(entry => entry.Test.Statistic)),
            GridColumn.PValues("p", tests.Select(entry => entry.Test.PValue))));
    }

    private static (Action<JsonOutput>, Func<Block>) Show(LinearDiagnostics rows, ModelData data)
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
            return new Grid("The most influential rows; --json lists all",
                new GridColumn("line", [.. shown.Select(row => $"{data.LineOf(row)}")], true),
                GridColumn.Numbers("response", [.. shown.Select(row => data.Y[row])]),
                GridColumn.Numbers("fitted", [.. shown.Select(row => rows.Fitted[row])]),
                CoefficientOutput.Statistics("studentised residual", shown.Select(row => rows.StudentizedResiduals[row])),
                GridColumn.Numbers("leverage", [.. shown.Select(row => rows.Leverage[row])], 3),
                GridColumn.Numbers("Cook's distance", [.. shown.Select(row => rows.CooksDistance[row])], 3));
        }

        return (Write, MostInfluential);
    }
}
