namespace Lariat.Data;

/// <summary>One quantity that a model gives for each row.</summary>
/// <param name="Name">What it is: <c>fit</c>, <c>se</c>, <c>lower</c>, <c>upper</c> or <c>scores</c>.</param>
/// <param name="Columns">
/// One column of that name, or one for each class, quantile or component. A row that lacks a cell that the model needs is missing.
/// </param>
public sealed record Prediction(string Name, IReadOnlyList<TableColumn> Columns)
{
    /// <summary>Whether there is one value a row, as against a list of them.</summary>
    public bool IsSingle => Columns is [{ } only] && only.Name == Name;
}
