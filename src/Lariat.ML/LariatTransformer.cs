namespace Lariat.ML;

/// <summary>
/// Adds a model's predictions to a data view, in the columns that ML.NET's own trainers use: <c>Score</c>, for two classes also <c>Probability</c>,
/// and for any classes <c>PredictedLabel</c>.
/// </summary>
/// <remarks>
/// ML.NET lets only its own transformers into its model files. Save <see cref="Model"/> with <see cref="FormulaModel"/>, and after loading it append a
/// new transformer to the rest of the pipeline.
/// </remarks>
public sealed class LariatTransformer : ITransformer
{
    private readonly Model _chosen;
    private readonly string _features;
    private readonly DataViewSchema.Column? _classes;

    /// <summary>A transformer for a fitted or a loaded model.</summary>
    /// <param name="model">A model that gives one number or class probabilities, or a result that chooses one.</param>
    /// <param name="featureColumnName">The vector of its columns.</param>
    /// <param name="classes">For a multinomial model, the key column whose labels the predicted keys are to carry.</param>
    /// <exception cref="ArgumentException">The model is of another kind.</exception>
    /// <exception cref="InvalidOperationException">It is a path that chose no λ.</exception>
    public LariatTransformer(Model model, string featureColumnName = "Features", DataViewSchema.Column? classes = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(featureColumnName);
        (Model, _chosen, _features, _classes) = (model, (model as IHasCandidates)?.Chosen<Model>() ?? model, featureColumnName, classes);
        Check.That(_chosen is RegressionModel or MultinomialModel, nameof(model), $"A {_chosen.GetType().Name} gives neither one number nor a class.");
    }

    /// <summary>What was fitted: a <see cref="CrossValidatedPath"/>, an <see cref="ElasticNetPath"/> or an <see cref="EstimatedLinearModel"/>.</summary>
    public Model Model { get; }

    /// <summary>Whether the fit met its tolerance; true of a model that was given.</summary>
    public bool Converged { get; internal init; } = true;

    /// <inheritdoc/>
    public bool IsRowToRowMapper => true;

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => Over(inputSchema).GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => Over(inputSchema).GetRowToRowMapper(inputSchema);

    /// <inheritdoc/>
    public IDataView Transform(IDataView input) => Over((input ?? throw new ArgumentNullException(nameof(input))).Schema).Transform(input);

    void ICanSaveModel.Save(ModelSaveContext ctx) => throw new NotSupportedException(
        "ML.NET's model files cannot hold this transformer. Save the earlier steps there, and this one with new FormulaModel(transformer.Model).Save(path).");

    private ITransformer Over(DataViewSchema schema)
    {
        ArgumentNullException.ThrowIfNull(schema);
        DataViewSchema.Column features = TrainingData.FeaturesOf(schema, _features);
        int size = ((VectorDataViewType)features.Type).Size;
        Require.That(size == Model.Columns, $"The feature column {Require.Quote(_features)} has {size} slots, but the model takes {Model.Columns}.");
        return ScoreColumns.Mapping(_chosen, features, _classes, schema);
    }
}
