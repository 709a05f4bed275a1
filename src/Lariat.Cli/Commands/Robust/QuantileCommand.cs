namespace Lariat.Cli;

internal sealed class QuantileCommand : ModelCommand
{
    private readonly Option<double[]?> _tau = Opt.Numbers("--tau", "The quantiles, between 0 and 1; by default 0.5, which is least absolute deviations");
    private readonly Option<bool> _noErrors = Opt.Flag("--no-se", "Skip the standard errors, which cost two more fits");
    private readonly Option<double[]?> _lambda = Opt.Numbers("--lambda", "Add a penalty with these values of lambda");
    private readonly Option<double[]?> _alpha = Opt.Numbers("--alpha", "Add a penalty: 1 is the lasso and 0 ridge; cross-validation chooses among several");
    private readonly Option<int?> _count = Opt.Integer("--lambda-count", "The length of the grid made when --lambda is not given; 100 by default", 1);
    private readonly Option<double?> _ratio = Opt.Number("--lambda-ratio", "That grid's last lambda over its first; 0.01 if n < p, else 1e-4");
    private readonly Option<bool> _noStandardize = Opt.Flag("--no-standardize", "Penalise coefficients in the data's units");

    public QuantileCommand()
        : base("quantile", "Fit quantiles of the response, with or without a penalty.", "samples/diabetes.csv \"progression ~ bmi + bp\" --tau 0.1,0.5,0.9")
    {
        Offer(_tau, _noErrors, _lambda, _alpha, _count, _ratio, _noStandardize);
    }

    protected override Outcome Fit(FitSession session)
    {
        var defaults = new QuantileOptions();
        QuantileOptions options = session.Configure(defaults with
        {
            Taus = session.Get(_tau) ?? defaults.Taus,
            StandardErrors = !session.Get(_noErrors),
            Penalty = ReadPenalty(session),
            Measure = session.Measure,
        });
        ModelData data = session.Bind();
        Folds? folds = session.Folds(data);
        QuantileSet fits = session.Timed(() => folds is null ? data.FitQuantiles(options) : data.CrossValidateQuantiles(folds, options));
        return new QuantileOutput(Subject.Of(data), fits).ToOutcome(options.StandardErrors);
    }

    private QuantilePenalty? ReadPenalty(FitSession session)
    {
        if (!Array.Exists<Option>([_lambda, _alpha, _count, _ratio], session.Call.Has))
            return session.Get(_noStandardize) ? throw new InputException("--no-standardize is for a penalty; add --lambda or --alpha.") : null;
        var defaults = new QuantilePenalty();
        return defaults with
        {
            AlphaGrid = session.Get(_alpha),
            Lambdas = session.Get(_lambda),
            LambdaCount = session.Get(_count) ?? defaults.LambdaCount,
            LambdaRatio = session.Get(_ratio),
            Standardize = !session.Get(_noStandardize),
        };
    }
}
