namespace Lariat.Cli;

/// <summary>What <c>pcr</c> and <c>pls</c> share.</summary>
internal abstract class ComponentCommand : ModelCommand
{
    private readonly Option<int?> _components = Opt.Integer("--components", "The most components; the rank of the predictors by default", 1);
    private readonly Option<bool> _noScale = Opt.Flag("--no-scale", "Do not divide each predictor by its standard deviation");
    private readonly ComponentMethod _method;

    protected ComponentCommand(string name, string description, ComponentMethod method) : base(name, description, "samples/diabetes.csv \"progression ~ .\" --folds 10")
    {
        _method = method;
        With(_components);
        With(_noScale);
    }

    protected sealed override Outcome Fit(FitSession session)
    {
        ModelData data = session.Bind();
        ComponentRegressionOptions options = ReadOptions(session, data.Design);
        Folds? folds = session.Folds(data);
        return new ComponentOutput(data.Design, session.Timed(() => folds is null ? data.FitComponents(options) : data.CrossValidateComponents(folds, options))).ToOutcome();
    }

    private ComponentRegressionOptions ReadOptions(FitSession session, Design design) => session.Configure(new ComponentRegressionOptions
    {
        Method = _method,
        Components = session.Get(_components),
        Scale = !session.Get(_noScale),
        Intercept = design.HasIntercept,
        Measure = session.Measure,
    });
}

internal sealed class PcrCommand() : ComponentCommand("pcr", "Regress on the first principal components.", ComponentMethod.PrincipalComponents);

internal sealed class PlsCommand() : ComponentCommand("pls", "Fit partial least squares.", ComponentMethod.PartialLeastSquares);
