namespace Lariat.Data;

/// <summary>One quantity that a model gives for each row.</summary>
public sealed record Prediction
{
    internal Prediction(string name, IReadOnlyList<TableColumn> columns) =>
        (Name, Columns) = (name, [.. columns]);

    /// <summary>What it is, such as <c>fit</c>, <c>se</c>, <c>lower</c>, <c>upper</c>, <c>scores</c> or <c>constant</c>.</summary>
    public string Name { get; }

    /// <summary>
    /// One column of that name, or one for each class, response, quantile, component, time or term.
    /// A row that lacks a cell that the model needs is missing.
    /// </summary>
    public IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>Whether there is one value a row, as against a list of them.</summary>
    public bool IsSingle => Columns is [{ } only] && only.Name == Name;
}

/// <summary>What a model gives for a table. Each list has an entry a row, which is NaN where the row lacks a cell that the model needs.</summary>
public sealed class Predictions
{
    internal Predictions(Prediction[] all) => All = all.AsReadOnly();

    /// <summary>Every quantity, the prediction itself first. This is the way to labels, and to models with several values a row.</summary>
    public IReadOnlyList<Prediction> All { get; }

    /// <summary>The predictions.</summary>
    /// <exception cref="InvalidOperationException">It was not asked for, or is not one number a row.</exception>
    public ReadOnlySpan<double> Fit => Numbers("fit");

    /// <summary>Their standard errors.</summary>
    /// <inheritdoc cref="Fit" path="/exception"/>
    public ReadOnlySpan<double> StandardError => Numbers("se");

    /// <summary>The lower ends of their intervals.</summary>
    /// <inheritdoc cref="Fit" path="/exception"/>
    public ReadOnlySpan<double> Lower => Numbers("lower");

    /// <summary>The upper ends of their intervals.</summary>
    /// <inheritdoc cref="Fit" path="/exception"/>
    public ReadOnlySpan<double> Upper => Numbers("upper");

    private ReadOnlySpan<double> Numbers(string name) => All.FirstOrDefault(prediction => prediction.Name == name) is { Columns: [{ IsText: false } column] }
        ? column.Numbers.Span
        : throw new InvalidOperationException($"There is no '{name}' with one number a row; ask for it in the options, or see All.");
}
