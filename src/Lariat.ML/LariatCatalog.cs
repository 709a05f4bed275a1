namespace Lariat.ML;

/// <summary>
/// Lariat's trainers in ML.NET's catalogues. An elastic net chooses its λ by the one-standard-error rule on the folds, ten random ones by default. With
/// no folds, and a single λ or a criterion among its options, it fits only the path. Columns are standardised within the fit, so no normaliser is needed.
/// </summary>
public static class LariatCatalog
{
    private const string Label = "Label";
    private const string Features = "Features";

    /// <summary>A lasso, ridge or elastic net for a numeric label, in the options' family. The score is the expected label.</summary>
    /// <exception cref="ArgumentException">An option is out of range, or the family is not one of this task.</exception>
    public static LariatEstimator ElasticNet(
        this RegressionCatalog.RegressionTrainers catalog, ElasticNetOptions? options = null, Folds? folds = null,
        string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null) =>
        Penalized(LearningTask.Regression, options, folds, new(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>A penalised logistic regression for a Boolean label.</summary>
    /// <inheritdoc cref="ElasticNet(RegressionCatalog.RegressionTrainers, ElasticNetOptions?, Folds?, string, string, string?)" path="/exception"/>
    public static LariatEstimator ElasticNet(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog, ElasticNetOptions? options = null, Folds? folds = null,
        string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null) =>
        Penalized(LearningTask.Binary, options, folds, new(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>A penalised multinomial regression for a label that is a key.</summary>
    /// <inheritdoc cref="ElasticNet(RegressionCatalog.RegressionTrainers, ElasticNetOptions?, Folds?, string, string, string?)" path="/exception"/>
    public static LariatEstimator ElasticNet(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog, ElasticNetOptions? options = null, Folds? folds = null,
        string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null) =>
        Penalized(LearningTask.Multiclass, options, folds, new(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>Least squares, or a generalised linear model in the options' family. The score is the expected label.</summary>
    /// <inheritdoc cref="ElasticNet(RegressionCatalog.RegressionTrainers, ElasticNetOptions?, Folds?, string, string, string?)" path="/exception"/>
    public static LariatEstimator Glm(
        this RegressionCatalog.RegressionTrainers catalog, GlmOptions? options = null,
        string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null) =>
        Unpenalized(LearningTask.Regression, options, new(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>A logistic regression, or one with the options' link, for a Boolean label.</summary>
    /// <inheritdoc cref="ElasticNet(RegressionCatalog.RegressionTrainers, ElasticNetOptions?, Folds?, string, string, string?)" path="/exception"/>
    public static LariatEstimator Glm(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog, GlmOptions? options = null,
        string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null) =>
        Unpenalized(LearningTask.Binary, options, new(labelColumnName, featureColumnName, exampleWeightColumnName));

    private static LariatEstimator Penalized(LearningTask task, ElasticNetOptions? given, Folds? folds, Roles roles)
    {
        ElasticNetOptions options = new PathSettings((given ?? new()) with { Family = FamilyOf(task, given?.Family) }).Options;
        return new(roles, options.Family, data =>
        {
            if (folds is null && options is { Lambdas.Count: 1 } or { Criterion: not null })
            {
                ElasticNetPath path = Lariat.ElasticNet.FitPath(data.X, data.Y, options, data.Weights);
                return (path, path.Converged);
            }

            CrossValidatedPath validated = Lariat.ElasticNet.CrossValidate(data.X, data.Y, folds ?? Folds.Random(), options, data.Weights);
            return (validated, validated.Converged);
        });
    }

    private static LariatEstimator Unpenalized(LearningTask task, GlmOptions? given, Roles roles)
    {
        GlmOptions options = (given ?? new()) with { Family = FamilyOf(task, given?.Family) };
        options.Validate();
        return new(roles, options.Family, data =>
        {
            LinearFit fit = Lariat.Glm.Fit(data.X, data.Y, options, data.Weights);
            return (fit.Model, fit.Converged);
        });
    }

    /// <summary>The default family stands for the task's own.</summary>
    private static Family FamilyOf(LearningTask task, Family? asked)
    {
        if (asked is null or Family.Gaussian)
            return task switch { LearningTask.Binary => Family.Binomial, LearningTask.Multiclass => Family.Multinomial, _ => Family.Gaussian };
        Check.That(ScoreColumns.TaskOf(asked.Value) == task && asked is not (Family.Cox or Family.MultiGaussian), "options",
            $"The {asked} family does not suit this task.");
        return asked.Value;
    }
}
