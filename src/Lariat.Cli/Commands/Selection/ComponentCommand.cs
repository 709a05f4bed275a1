namespace Lariat.Cli;

/// <summary>What <c>pcr</c> and <c>pls</c> share.</summary>
internal abstract class ComponentCommand : ModelCommand
{
    private readonly Option<int?> _components = Opt.Integer("--components", "The most components; the rank of the predictors by default", 1);
    private readonly Option<bool> _noScale = Opt.Flag("--no-scale", "Do not divide each predictor by its standard deviation");
    private readonly ComponentMethod _method;

    protected ComponentCommand(string name, string description, ComponentMethod method)
        : base(name, description, "samples/diabetes.csv \"progression ~ .\" --folds 10", Takes.Usual | Takes.Moments)
    {
        _method = method;
        Offer(_components, _noScale);
    }

    protected sealed override Outcome Fit(FitSession session)
    {
        ComponentRegressionOptions options = session.Configure(new ComponentRegressionOptions
        {
            Method = _method,
            Components = session.Get(_components),
            Standardize = !session.Get(_noScale),
            Measure = session.Measure,
        });
        if (session.Moments() is { } moments)
            return new ComponentOutput(Subject.Of(moments),
                session.Timed(() => moments.HasFolds ? moments.CrossValidateComponents(options) : moments.FitComponents(options))).ToOutcome();

        ModelData data = session.Bind();
        Folds? folds = session.Folds(data);
        return new ComponentOutput(Subject.Of(data),
            session.Timed(() => folds is null ? data.FitComponents(options) : data.CrossValidateComponents(folds, options))).ToOutcome();
    }
}

internal sealed class PcrCommand() : ComponentCommand("pcr", "Regress on the first principal components.", ComponentMethod.PrincipalComponents);

internal sealed class PlsCommand() : ComponentCommand("pls", "Fit partial least squares.", ComponentMethod.PartialLeastSquares);
