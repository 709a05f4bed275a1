namespace Lariat.Data;

/// <summary>A stepwise search of a formula's terms.</summary>
public sealed record StepwiseFit
{
    internal StepwiseFit(StepwisePath path, ModelData data, Design searched) =>
        (Path, Data, Searched) = (path, data, searched);

    /// <summary>The moves, whose terms are numbered as in the formula's design, and the final fit.</summary>
    public StepwisePath Path { get; }

    /// <summary>The same rows under the selected terms alone: the design and the data of that fit.</summary>
    public ModelData Data { get; }

    internal Design Searched { get; }
}

/// <summary><see cref="Stepwise"/> on a formula's data, which supply the terms and their hierarchy, the family, the weights and the offset.</summary>
public static class StepwiseFits
{
    /// <summary>Selects terms. An interaction is in a model only together with those of the formula's terms that it holds.</summary>
    /// <exception cref="ArgumentException">The data or the options are not valid, or a backward search has too few rows for every term.</exception>
    public static StepwiseFit FitStepwise(this ModelData data, StepwiseOptions? options = null)
    {
        StepwisePath path = Search(data, Suited(data, options));
        return new(path, data.With(data.Design.Select(path.Selected.Select(term => data.Design.Terms[term]))), data.Design);
    }

    /// <summary>Cross-validates the search. Knots are placed again in each fold.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid, or a fold has too few training rows.</exception>
    public static ValidationCurve CrossValidateStepwise(this ModelData data, Folds folds, StepwiseOptions? options = null)
    {
        options = Suited(data, options);
        if (!data.Design.DependsOnRows) return Stepwise.CrossValidate(data.Observations, folds, options);
        return data.Refit(folds, options, Glm.Scoring(data.Observations, options.ForGlm) with { Progress = options.Progress }, (training, inFold) =>
        {
            StepwisePath path = Search(training, Suited(training, inFold));
            return ([path.ToModel()], path.Converged);
        });
    }

    private static StepwisePath Search(ModelData data, StepwiseOptions options) => Stepwise.Fit(data.Observations, options);

    private static StepwiseOptions Suited(ModelData data, StepwiseOptions? options)
    {
        ArgumentNullException.ThrowIfNull(data);
        IReadOnlyList<Term> terms = data.Design.Terms;
        return (options ?? new()) with
        {
            Family = data.FamilyGiven(options?.Family),
            Intercept = data.Design.LinearIntercept(options?.Intercept),
            Terms = [.. terms.Select((term, index) => new ColumnGroup(term.FirstColumn, term.Columns)
            {
                Needs = term.Parts.Length == 1 ? [] : [.. Enumerable.Range(0, index).Where(earlier => term.Contains(terms[earlier]))],
            })],
        };
    }
}
