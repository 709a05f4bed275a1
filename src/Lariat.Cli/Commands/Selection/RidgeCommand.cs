namespace Lariat.Cli;

internal sealed class RidgeCommand : ModelCommand
{
    private readonly Option<double[]?> _lambda = Opt.Numbers("--lambda", "The values of lambda in RSS + lambda·|beta|², in place of a grid made from the data");
    private readonly Option<bool> _noStandardize = Opt.Flag("--no-standardize", "Penalise coefficients in the data's units");

    public RidgeCommand() : base("ridge", "Fit ridge regressions in closed form, with GCV and leave-one-out.", "samples/diabetes.csv \"progression ~ .\" --lambda 100,10,1")
    {
        With(_lambda);
        With(_noStandardize);
    }

    protected override Outcome Fit(FitSession session)
    {
        ModelData data = session.Bind();
        RidgeOptions options = ReadOptions(session, data.Design);
        Folds? folds = session.Folds(data);
        return new RidgeOutput(data.Design, session.Timed(() => folds is null ? data.FitRidge(options) : data.CrossValidateRidge(folds, options))).ToOutcome();
    }

    private RidgeOptions ReadOptions(FitSession session, Design design) => session.Configure(
        new RidgeOptions { Lambdas = session.Get(_lambda), Standardize = !session.Get(_noStandardize), Intercept = design.HasIntercept, Measure = session.Measure });
}
