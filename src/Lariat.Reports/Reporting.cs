namespace Lariat.Reports;

/// <summary>
/// Makes the <see cref="Report"/> of any result. The data that it was fitted to give the names, and the plots that need rows; without them the
/// columns are x1, x2, ….
/// </summary>
public static class Reporting
{
    /// <summary>The report of a result.</summary>
    /// <exception cref="ArgumentException">The data are not those of the result, or an option is out of range.</exception>
    public static Report ToReport(this LinearFit result, ModelData? data = null, ReportOptions? options = null) =>
        Make(Subject.Of(data, Given(result).Model.Columns, result.Model.HasIntercept), options, (subject, own) =>
            new LinearOutput(subject.Design, result) { Data = data, Level = own.Level, Validation = own.Validation }.ToOutcome());

    /// <inheritdoc cref="ToReport(LinearFit, ModelData?, ReportOptions?)"/>
    public static Report ToReport(this Model result, ModelData? data = null, ReportOptions? options = null) =>
        Make(Subject.Of(data, Given(result)), options, (subject, own) => ModelOutput.Of(subject, result, own.Validation));

    /// <summary>The report of a model under the names of its formula, as of one that was saved or was fitted to moments.</summary>
    public static Report ToReport(this FormulaModel result) =>
        Make(new(Given(result).Design), null, (subject, _) => ModelOutput.Of(subject, result.Model, null));

    /// <inheritdoc cref="ToReport(LinearFit, ModelData?, ReportOptions?)"/>
    public static Report ToReport(this CoxFit result, ModelData? data = null, ReportOptions? options = null) =>
        Make(Subject.Of(data, Given(result).Model.Columns), options, (subject, own) => new CoxOutput(subject, result, own.Validation, own.Level).ToOutcome());

    /// <inheritdoc cref="ToReport(LinearFit, ModelData?, ReportOptions?)"/>
    public static Report ToReport(this RobustFit result, ModelData? data = null, ReportOptions? options = null) =>
        Make(Subject.Of(data, Given(result).Model.Columns, result.Table.Count > result.Model.Columns, result.Residuals.Length), options,
            (subject, own) => new RobustOutput(subject, result, own.Validation).ToOutcome());

    /// <inheritdoc cref="ToReport(LinearFit, ModelData?, ReportOptions?)"/>
    public static Report ToReport(this AdditiveFit result, ModelData? data = null, ReportOptions? options = null) =>
        Make(Subject.Of(data, Given(result).Model.Columns), options, (subject, own) =>
            new GamOutput(subject, result, own.Validation, listsEffects: false).ToOutcome());

    /// <inheritdoc cref="ToReport(LinearFit, ModelData?, ReportOptions?)"/>
    public static Report ToReport(this SubsetPath result, ModelData? data = null) =>
        Make(Subject.Of(data, Given(result).Best.ToModel().Columns), null, (subject, _) => new SubsetOutput(subject.Design, result).ToOutcome());

    /// <inheritdoc cref="ToReport(LinearFit, ModelData?, ReportOptions?)"/>
    public static Report ToReport(this StepwiseFit result, ReportOptions? options = null) =>
        Make(Subject.Of(Given(result).Data), options, (_, own) => StepOutput.Of(result, own.Validation, own.Level).ToOutcome());

    /// <inheritdoc cref="ToReport(LinearFit, ModelData?, ReportOptions?)"/>
    public static Report ToReport(this StepwisePath result) =>
        Make(Subject.Of(null, Given(result).Terms.Sum(term => term.Count), result.Fit.Model.HasIntercept), null, (subject, _) =>
            StepOutput.Of(result, subject.Design).ToOutcome());

    /// <inheritdoc cref="ToReport(LinearFit, ModelData?, ReportOptions?)"/>
    public static Report ToReport(this ModelComparison result) =>
        Make(new(Given(result).Models[0].Model.Design), null, (_, _) => new ComparisonOutput(result).ToOutcome());

    /// <inheritdoc cref="ToReport(LinearFit, ModelData?, ReportOptions?)"/>
    public static Report ToReport(this CollinearityReport result, ModelData? data = null)
    {
        int columns = Given(result).Terms.Sum(term => term.Count);
        return Make(Subject.Of(data, columns, result.VarianceProportions.Columns > columns), null, (subject, _) =>
            new CollinearityOutput(subject.Design, result).ToOutcome());
    }

    private static T Given<T>(T result) where T : class => result ?? throw new ArgumentNullException(nameof(result));

    private static Report Make(Subject subject, ReportOptions? options, Func<Subject, ReportOptions, Outcome> describe) => Report.Invariantly(() =>
    {
        options ??= new();
        Check.That(options.Level is > 0 and < 1, nameof(options), $"The level is {options.Level}, but must be above 0 and below 1.");
        Outcome outcome = describe(subject, options);
        if (options.HeldOut is not { } heldOut) return new Report(outcome, Provenance.Of(subject.Data));

        bool areOfData = heldOut.All[0].Columns[0].Rows == subject.Data?.Source.Table.Rows;
        Check.That(areOfData, nameof(options), $"Held-out predictions need the data that they were made for.");
        return new Report(outcome.WithHeldOut(subject.Data!, () => heldOut), Provenance.Of(subject.Data));
    });
}
