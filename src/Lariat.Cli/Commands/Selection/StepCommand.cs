namespace Lariat.Cli;

internal sealed class StepCommand : ModelCommand
{
    private readonly Option<StepDirection?> _direction =
        Opt.Choice<StepDirection>("--direction", "both (the default) and forward start from the intercept, backward from every term", StepOutput.Word);

    private readonly Option<StepCriterion?> _criterion =
        Opt.Choice<StepCriterion>("--criterion", "What decides each move; aic by default, or p if a level is given", StepOutput.Word);

    private readonly Option<double?> _enter = Opt.Number("--enter", "The greatest p-value with which a term enters; 0.05 by default");
    private readonly Option<double?> _stay = Opt.Number("--stay", "The greatest p-value with which a term stays; 0.1 by default");
    private readonly FamilyChoice _family = new(estimatesTheta: true);
    private readonly Option<string?> _force = Opt.Text("--force", "term,…", "Terms that every model holds");

    public StepCommand() : base("step", "Select whole terms step by step.", "samples/diabetes.csv \"progression ~ . + bmi:bp\" --criterion bic")
    {
        Offer([_direction, _criterion, _enter, _stay, .. _family.Options, _force]);
    }

    protected override Outcome Fit(FitSession session)
    {
        (Family family, Link? link, double? power, double? theta) = _family.Read(session);
        ModelData data = session.Bind(family);
        int[] forced = data.Design.ReadColumns(session.Get(_force));
        StepwiseOptions options = session.Configure(new StepwiseOptions
        {
            Link = link,
            Power = power,
            Theta = theta,
            Direction = session.Get(_direction) ?? default,
            Criterion = session.Get(_criterion) ?? (session.Call.Has(_enter) || session.Call.Has(_stay) ? StepCriterion.PValue : StepCriterion.Aic),
            Enter = session.Get(_enter),
            Stay = session.Get(_stay),
            Forced = [.. data.Design.Terms.Index()
                .Where(entry => forced.Any(column => column >= entry.Item.FirstColumn && column < entry.Item.FirstColumn + entry.Item.Columns))
                .Select(entry => entry.Index)],
            Measure = session.Measure,
        });
        Folds? folds = session.Folds(data);
        (StepwiseFit fit, ValidationCurve? validation) = session.Timed(() =>
            (data.FitStepwise(options), folds is null ? null : data.CrossValidateStepwise(folds, options)));
        return session.WithHeldOut(StepOutput.Of(fit, validation).ToOutcome(), data, training => training.FitStepwise(options).Path.ToModel());
    }
}
