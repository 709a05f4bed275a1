namespace Lariat.Cli;

internal sealed class SubsetsCommand : ModelCommand
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly Option<SubsetMethod?> _method = Opt.Choice("--method", "The search; exhaustive by default",
        [.. Enum.GetValues<SubsetMethod>().Select(method => (SubsetOutput.Word(method), method))]);

    private readonly Option<SubsetCriterion?> _criterion = Opt.Choice("--criterion", "What chooses the size; cv if there are folds, else bic",
        [.. Enum.GetValues<SubsetCriterion>().Select(criterion => (SubsetOutput.Word(criterion), criterion))]);

    private readonly Option<int?> _maxSize = Opt.Integer("--max-size", "The most columns in a subset; all by default", 1);
    private readonly Option<string?> _force = Opt.Text("--force", "term,…", "Terms or columns that every subset holds");

    public SubsetsCommand() : base("subsets", "Find the best subset of the columns for every size.", "samples/diabetes.csv \"progression ~ .\" --criterion cv")
    {
        foreach (Option option in (Option[])[_method, _criterion, _maxSize, _force]) With(option);
    }

    protected override Outcome Fit(FitSession session)
    {
        ModelData data = session.Bind();
        SubsetOptions options = ReadOptions(session, data.Design);
        Folds? folds = options.Criterion == SubsetCriterion.CrossValidation ? session.RequiredFolds(data) : session.Folds(data);
        using var advice = new Timer(_ => session.Call.Terminal.Warn(
            $"An exhaustive search of {data.Design.Columns:N0} columns can take very long. Ctrl+C stops it; --method forward, backward or hybrid, or a small --max-size, is quick."));
        return new SubsetOutput(data.Design, session.Timed(() =>
        {
            if (options.Method == SubsetMethod.Exhaustive) advice.Change(Patience, Timeout.InfiniteTimeSpan);
            return folds is null ? data.FitSubsets(options) : data.CrossValidateSubsets(folds, options);
        })).ToOutcome();
    }

    private SubsetOptions ReadOptions(FitSession session, Design design) => session.Configure(new SubsetOptions
    {
        Method = session.Get(_method) ?? default,
        Criterion = session.Get(_criterion),
        MaxSize = session.Get(_maxSize),
        Forced = design.ReadColumns(session.Get(_force)),
        Intercept = design.HasIntercept,
        Measure = session.Measure,
    });
}
