namespace Lariat.Cli;

internal sealed class LmCommand : LinearCommand
{
    private readonly Option<bool> _anova = Opt.Flag("--anova", "Add the F test of each term, given those before it");
    private readonly Option<bool> _checks = Opt.Flag("--checks", "Add tests of unequal variance, curvature, autocorrelation and normality");

    public LmCommand() : base(
        "lm", "Fit least squares, with tests and diagnostics.", "samples/diabetes.csv \"progression ~ ns(bmi, df = 3) + bp + ltg\"",
        Takes.Usual | Takes.Moments)
    {
        Offer(_anova, _checks);
    }

    protected override Outcome Fit(FitSession session)
    {
        LeastSquaresOptions options = session.Configure(new LeastSquaresOptions { Measure = session.Measure });
        if (session.Moments() is { } moments)
        {
            if (RowOptions.Append(_checks).FirstOrDefault(session.Call.Has) is { } option)
                throw new InputException($"{option.Name} needs the rows themselves, which moments do not keep.");
            return session.Timed(() =>
            {
                LinearFit fit = moments.FitLeastSquares(options);
                return new LinearOutput(moments.Design, fit)
                {
                    Level = Level(session),
                    Validation = moments.HasFolds ? moments.CrossValidateLeastSquares(options) : null,
                    Extras = [.. OwnExtras(session, moments.Design, null, fit)],
                };
            }).ToOutcome();
        }

        ModelData data = Bind(session, Family.Gaussian);
        return Run(session, data, session.Configure(new GlmOptions { Measure = session.Measure }), () => data.FitLeastSquares(options));
    }

    protected override IEnumerable<Extra> OwnExtras(FitSession session, Design design, ModelData? data, LinearFit fit)
    {
        string? warning = fit.Sandwich is null ? null : "The sequential tests of --anova assume a constant variance; --tests uses the robust covariance.";
        if (session.Get(_anova))
            yield return LinearExtras.Tests("anova", "Each term, given those before it", "F", design.SequentialTests(fit)) with { Warning = warning };
        if (session.Get(_checks)) yield return LinearExtras.Checks(data!.CheckSpecification(fit));
    }
}
