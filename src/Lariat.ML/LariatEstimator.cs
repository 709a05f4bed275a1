namespace Lariat.ML;

/// <summary>Fits one of Lariat's models as a step of an ML.NET pipeline. <see cref="LariatCatalog"/> makes them.</summary>
public sealed class LariatEstimator : IEstimator<LariatTransformer>
{
    private readonly Roles _roles;
    private readonly Family _family;
    private readonly Func<TrainingData, (Model Model, bool Converged)> _fit;

    internal LariatEstimator(Roles roles, Family family, Func<TrainingData, (Model, bool)> fit) => (_roles, _family, _fit) = (roles, family, fit);

    /// <inheritdoc/>
    /// <exception cref="InputException">A column is missing or of the wrong type, or no row is complete.</exception>
    /// <exception cref="ArgumentException">The data do not suit the options.</exception>
    public LariatTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        var data = new TrainingData(input, _roles, _family);
        (Model model, bool converged) = _fit(data);
        return new(model, _roles.Features, _family == Family.Multinomial ? data.Label : null) { Converged = converged };
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        foreach (string name in new[] { _roles.Label, _roles.Features, _roles.Weight }.OfType<string>())
            Require.That(inputSchema.Any(column => column.Name == name), $"There is no column {Require.Quote(name)}.");
        return ScoreColumns.Shape(inputSchema, ScoreColumns.TaskOf(_family), _roles.Label);
    }
}
