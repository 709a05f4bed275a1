namespace Lariat.Cli;

internal sealed class LmCommand() : LinearCommand(
    "lm", "Fit least squares, with tests and diagnostics.", "samples/diabetes.csv \"progression ~ ns(bmi, df = 3) + bp + ltg\"", Takes.Usual | Takes.Moments)
{
    protected override Outcome Fit(FitSession session)
    {
        LeastSquaresOptions options = session.Configure(new LeastSquaresOptions { Measure = session.Measure });
        if (session.Moments() is { } moments)
        {
            if (RowOption(session) is { } option) throw new InputException($"{option.Name} needs the rows themselves, which moments do not keep.");
            return session.Timed(() => new LinearOutput(moments.Design, moments.FitLeastSquares(options))
            {
                Validation = moments.HasFolds ? moments.CrossValidateLeastSquares(options) : null,
            }).ToOutcome();
        }

        ModelData data = session.Bind();
        return Run(session, data, session.Configure(new GlmOptions { Measure = session.Measure }), () => data.FitLeastSquares(options));
    }
}
