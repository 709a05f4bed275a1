namespace Lariat.Cli;

internal sealed class CollinearityCommand : ModelCommand
{
    private readonly Option<double?> _threshold = Opt.Number("--threshold", "The condition index from which a dependency is reported; 30 by default");

    public CollinearityCommand()
        : base("collinearity", "Find the columns that nearly depend on each other.", "samples/diabetes.csv \"progression ~ .\"", Takes.Weights) =>
        With(_threshold);

    protected override Outcome Fit(FitSession session)
    {
        ModelData data = session.Bind();
        CollinearityOptions options = session.Configure(new CollinearityOptions());
        options = options with { Threshold = session.Get(_threshold) ?? options.Threshold };
        return new CollinearityOutput(data.Design, session.Timed(() => data.DiagnoseCollinearity(options))).ToOutcome();
    }
}
