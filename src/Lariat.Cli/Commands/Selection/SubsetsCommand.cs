namespace Lariat.Cli;

internal sealed class SubsetsCommand : ModelCommand
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Option<SubsetMethod?> _method = Opt.Choice<SubsetMethod>("--method", "The search; exhaustive by default", SubsetOutput.Word);

    private readonly Option<SubsetCriterion?> _criterion =
        Opt.Choice<SubsetCriterion>("--criterion", "What chooses the size; cv if there are folds, else bic", SubsetOutput.Word);

    private readonly Option<int?> _maxSize = Opt.Integer("--max-size", "The most columns in a subset; all by default", 1);
    private readonly Option<string?> _force = Opt.Text("--force", "term,…", "Terms or columns that every subset holds");

    public SubsetsCommand() : base(
        "subsets", "Find the best subset of the columns for every size.", "samples/diabetes.csv \"progression ~ .\" --criterion cv",
        Takes.Usual | Takes.Moments)
    {
        Offer(_method, _criterion, _maxSize, _force);
    }

    protected override Outcome Fit(FitSession session)
    {
        bool needsFolds = session.Get(_criterion) == SubsetCriterion.CrossValidation;
        if (session.Moments(needsFolds) is { } moments)
            return Search(session, moments.Design, options =>
                needsFolds || moments.HasFolds ? moments.CrossValidateSubsets(options) : moments.FitSubsets(options));

        ModelData data = session.Bind();
        Folds? folds = needsFolds ? session.RequiredFolds(data) : session.Folds(data);
        return Search(session, data.Design, options => folds is null ? data.FitSubsets(options) : data.CrossValidateSubsets(folds, options));
    }

    private Outcome Search(FitSession session, Design design, Func<SubsetOptions, SubsetPath> search)
    {
        SubsetOptions options = session.Configure(new SubsetOptions
        {
            Method = session.Get(_method) ?? default,
            Criterion = session.Get(_criterion),
            MaxSize = session.Get(_maxSize),
            Forced = design.ReadColumns(session.Get(_force)),
            Measure = session.Measure,
        });
        using var advice = new Timer(_ => session.Call.Terminal.Warn($"An exhaustive search of {design.Columns:N0} columns can take very long. "
            + "Ctrl+C stops it; --method forward, backward or hybrid, or a small --max-size, is quick."));
        return new SubsetOutput(design, session.Timed(() =>
        {
            if (options.Method == SubsetMethod.Exhaustive) advice.Change(Patience, Timeout.InfiniteTimeSpan);
            return search(options);
        })).ToOutcome();
    }
}
