namespace Lariat.Cli;

internal sealed class RidgeCommand : ModelCommand
{
    private readonly Option<double[]?> _lambda =
        Opt.Numbers("--lambda", "The values of lambda in RSS + lambda·|beta|², in place of a grid made from the data");
    private readonly Option<bool> _noStandardize = Opt.Flag("--no-standardize", "Penalise coefficients in the data's units");

    public RidgeCommand() : base(
        "ridge", "Fit ridge regressions in closed form, with GCV and leave-one-out.", "samples/diabetes.csv \"progression ~ .\" --lambda 100,10,1",
        Takes.Usual | Takes.Moments)
    {
        Offer(_lambda, _noStandardize);
    }

    protected override Outcome Fit(FitSession session)
    {
        RidgeOptions options =
            session.Configure(new RidgeOptions { Lambdas = session.Get(_lambda), Standardize = !session.Get(_noStandardize), Measure = session.Measure });
        if (session.Moments() is { } moments)
            return new RidgeOutput(Subject.Of(moments), session.Timed(() => moments.HasFolds ? moments.CrossValidateRidge(options) : moments.FitRidge(options)))
                .ToOutcome();

        ModelData data = session.Bind();
        Folds? folds = session.Folds(data);
        RidgePath path = session.Timed(() => folds is null ? data.FitRidge(options) : data.CrossValidateRidge(folds, options));
        return new RidgeOutput(Subject.Of(data), path).ToOutcome();
    }
}
