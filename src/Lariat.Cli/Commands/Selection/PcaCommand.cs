namespace Lariat.Cli;

internal sealed class PcaCommand : ModelCommand
{
    private readonly Option<bool> _noScale = Opt.Flag("--no-scale", "Analyse the covariances, not the correlations");
    private readonly Option<int?> _components = Opt.Integer("--components", "How many components to keep; all by default", 1);
    private readonly Option<double?> _minKmo = Opt.Number("--min-kmo", "Drop the column with the lowest KMO until every column's is at least this");

    public PcaCommand()
        : base("pca", "Find principal components, with KMO and Bartlett's test.", "samples/diabetes.csv \"~ . - progression\"", Takes.Weights | Takes.Out)
    {
        Offer(_noScale, _components, _minKmo);
    }

    protected override Outcome Fit(FitSession session)
    {
        // A file that marks its response gives the components of the other columns.
        Formula formula = session.HasFormula ? session.Formulas[0] : Formula.Parse(session.Table.DefaultFormula is null ? "~ ." : "~ . - y");
        ModelData data = session.Use(formula.Bind(session.Table, session.DataOptions()));
        PcaOptions options = session.Configure(
            new PcaOptions { Standardize = !session.Get(_noScale), Components = session.Get(_components), MinimumKmo = session.Get(_minKmo) });
        return new PcaOutput(Subject.Of(data), session.Timed(() => data.FitPca(options))) { IsScaled = options.Standardize }.ToOutcome();
    }
}
