namespace Lariat.Data;

public sealed partial class ModelData
{
    /// <summary>Cross-validates any model. Whatever the design learns from its rows, such as knots, is learnt again in each fold.</summary>
    /// <param name="folds">How to split the rows.</param>
    /// <param name="fit">Fits a training set, and returns one model for each of the options' candidates. It may run on several threads at once.</param>
    /// <param name="options">The measure, the link and the number of candidates; the family is that of these data.</param>
    /// <exception cref="ArgumentException">The folds or the measure are not valid, or a fit refused its rows.</exception>
    public ValidationCurve CrossValidate(Folds folds, Func<ModelData, IReadOnlyList<Model>> fit, ValidationOptions? options = null) =>
        CrossValidation.Run(CodedResponse, folds, (trainingRows, testRows, links) =>
        {
            try
            {
                PredictFold(trainingRows, testRows, fit ?? throw new ArgumentNullException(nameof(fit)), links);
            }
            catch (InputException refusal)
            {
                // What holds of one training set need not hold of the table, and as a bad argument it is told with its fold.
                throw new ArgumentException(refusal.Message, refusal);
            }
        }, (options ?? new()) with { Family = this.FamilyGiven(options?.Family), Survival = Survival, Responses = Math.Max(1, Responses.Columns) }, Weights);

    /// <summary>
    /// The expected response of each of the table's rows, from the fit to the training set that left it out. Repeats are averaged, and a row that no
    /// fold tests is missing.
    /// </summary>
    /// <param name="folds">How to split the rows.</param>
    /// <param name="fit">Fits a training set, and returns a single model.</param>
    /// <exception cref="ArgumentException">The folds are not valid, or a fit refused its rows.</exception>
    public Predictions PredictHeldOut(Folds folds, Func<ModelData, Model> fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return HeldOutPredictions.Of(this, Fitting.Given(folds), ["fit"], training => [fit(training)]);
    }

    private static IEnumerable<RegressionModel> LinearPredictors(Model model) => model switch
    {
        MultinomialModel classes => classes.Classes.ToArray(),
        MultiResponseModel several => several.Responses.ToArray(),
        RegressionModel single => [single],
        _ => throw new ArgumentException($"A {model.GetType().Name} holds several models; return the ones to be scored."),
    };

    private void PredictFold(ReadOnlySpan<int> trainingRows, ReadOnlySpan<int> testRows, Func<ModelData, IReadOnlyList<Model>> fit, MatrixSpan links)
    {
        ModelData training = Training(trainingRows), test = Subset(training.Design, Source.Subset(testRows), testRows);
        RegressionModel[] models = [.. fit(training).SelectMany(LinearPredictors)];
        Check.That(models.Length == links.Columns, nameof(fit), $"The fit gave {models.Length} predictors, but {links.Columns} were expected.");
        for (int column = 0; column < models.Length; column++) test.WriteLinks(models[column], links.Column(column));
    }
}
