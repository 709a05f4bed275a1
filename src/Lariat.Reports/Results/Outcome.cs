namespace Lariat.Reports;

/// <summary>What a fit found, in each form that can be asked for. Only the forms that are asked for are made.</summary>
internal sealed record Outcome
{
    /// <summary>Writes the command's own keys.</summary>
    public required Action<JsonOutput> Json { get; init; }

    /// <summary>The text for people, in the terminal and in the report.</summary>
    public required Func<Document> Document { get; init; }

    /// <summary>The report's plots.</summary>
    public required Func<IEnumerable<Chart>> Charts { get; init; }

    /// <summary>What --out saves.</summary>
    public Func<FormulaModel> Model { get; init; } = () => throw new InputException("This command has no model to save.");

    /// <summary>What --held-out saves.</summary>
    public Func<Predictions> HeldOut { get; init; } = () => throw new InputException("--held-out needs cross-validation of rows in memory.");

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>If a fit fell short of its tolerance, a sentence that says which. The exit status is then 3.</summary>
    public string? Shortfall { get; init; }

    /// <summary>With each row's prediction from the folds that left it out, which are only made if they are asked for, and then once.</summary>
    public Outcome WithHeldOut(ModelData data, Func<Predictions> predict)
    {
        var predictions = new Lazy<Predictions>(predict);
        return this with { HeldOut = () => predictions.Value, Charts = () => Charts().Concat(ClassificationCharts.Of(data, predictions)) };
    }
}
