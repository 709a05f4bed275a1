namespace Lariat.Cli;

internal sealed class LmCommand() : LinearCommand("lm", "Fit least squares, with tests and diagnostics.", "samples/diabetes.csv \"progression ~ ns(bmi, df = 3) + bp + ltg\"")
{
    protected override Outcome Fit(FitSession session)
    {
        ModelData data = session.Bind();
        LeastSquaresOptions options = session.Configure(new LeastSquaresOptions());
        return Run(session, data, session.Configure(new GlmOptions { Measure = session.Measure }), () => data.FitLeastSquares(options));
    }
}
