namespace Lariat.Cli;

/// <summary>What <c>lm</c> and <c>glm</c> can add to a fit.</summary>
internal abstract class LinearCommand : ModelCommand
{
    private const string NeweyWest = SandwichOutput.NeweyWest;

    private static readonly string[] Covariances = [.. SandwichOutput.ByRow.Keys, NeweyWest];

    private readonly Option<bool> _diagnostics = Opt.Flag("--diagnostics", "Add each row's fit, residuals, leverage and Cook's distance");
    private readonly Option<bool> _tests = Opt.Flag("--tests", "Add a test of each whole term, given all the others");
    private readonly LevelChoice _level = new();
    private readonly Option<string?> _cluster =
        Opt.Text("--cluster", "column", "Standard errors for rows that are independent only between this column's values");
    private readonly Option<int?> _lag = Opt.Integer("--lag", $"The longest lag, for --covariance {NeweyWest}");
    private readonly Option<string?> _covariance = Opt.Parsed(
        "--covariance", string.Join('|', Covariances), "Standard errors for unequal variances, or also for autocorrelation",
        $"one of {string.Join(", ", Covariances)}", text => Array.Find(Covariances, word => word.Equals(text, StringComparison.OrdinalIgnoreCase)));

    protected LinearCommand(string name, string description, string example, Takes takes = Takes.Usual) : base(name, description, example, takes)
    {
        Offer(RowOptions.Append(_level.Option));
    }

    /// <summary>The options that need the rows themselves.</summary>
    protected Option[] RowOptions => [_diagnostics, _tests, _covariance, _lag, _cluster];

    protected double Level(FitSession session) => _level.Read(session);

    protected ModelData Bind(FitSession session, Family family)
    {
        if (session.Get(_cluster) is not null && session.Get(_covariance) is not null) throw new InputException("Give --cluster or --covariance, not both.");
        if ((session.Get(_covariance) == NeweyWest) != session.Call.Has(_lag))
            throw new InputException($"--covariance {NeweyWest} and --lag go together.");
        return session.Bind(family, session.Get(_cluster));
    }

    /// <summary>Times the fit with everything else that was asked for.</summary>
    protected Outcome Run(FitSession session, ModelData data, GlmOptions options, Func<LinearFit> fitter)
    {
        (Folds? folds, double level, string? covariance) = (session.Folds(data), Level(session), session.Get(_covariance));
        Sandwich? sandwich = covariance switch
        {
            null => data.ByCluster,
            NeweyWest => Sandwich.NeweyWest(session.Get(_lag)!.Value),
            _ => SandwichOutput.ByRow[covariance],
        };
        LinearOutput output = session.Timed(() =>
        {
            LinearFit fit = sandwich is null ? fitter() : data.WithCovariance(fitter(), sandwich);
            List<Extra> extras = [.. OwnExtras(session, data.Design, data, fit)];
            if (session.Get(_tests))
            {
                extras.Add(LinearExtras.Tests(
                    "tests", "Each term, given all the others", fit.Model.TestName(), sandwich is null ? data.TestTerms(options) : data.Design.WaldTests(fit)));
            }

            if (session.Get(_diagnostics)) extras.Add(LinearExtras.Diagnostics(data.Diagnose(fit), data));
            return new LinearOutput(data.Design, fit)
            {
                Data = data,
                Level = level,
                Validation = folds is null ? null : data.CrossValidateGlm(folds, options),
                Extras = extras,
            };
        });
        return session.WithHeldOut(output.ToOutcome(), data, training => training.FitGlm(options).Model);
    }

    /// <summary>What only one of the commands can add. There are no data for a fit to moments.</summary>
    protected virtual IEnumerable<Extra> OwnExtras(FitSession session, Design design, ModelData? data, LinearFit fit) => [];
}
