namespace Lariat.Data;

/// <summary>One coefficient under its name. What is not known is null, never NaN, so that any JSON serialiser takes it.</summary>
/// <param name="Name">Its column's name, or <c>(Intercept)</c>.</param>
/// <param name="Estimate">Its value in the data's units; null for a column that depends on earlier ones.</param>
public sealed record Coefficient(string Name, double? Estimate)
{
    internal const string Intercept = "(Intercept)";

    /// <summary>The class, response, quantile or component that it belongs to, in a model that has several.</summary>
    public string? Output { get; init; }

    /// <inheritdoc cref="CoefficientRow.StandardError"/>
    public double? StandardError { get; init; }

    /// <inheritdoc cref="CoefficientRow.Statistic"/>
    public double? Statistic { get; init; }

    /// <inheritdoc cref="CoefficientRow.PValue"/>
    public double? PValue { get; init; }

    internal static Coefficient Of(string name, CoefficientRow row) =>
        new(name, Known(row.Estimate)) { StandardError = Known(row.StandardError), Statistic = Known(row.Statistic), PValue = Known(row.PValue) };

    internal static IEnumerable<Coefficient> Of(Model model, Design design, string[] outputs) => model switch
    {
        LinearModel line => Of(line, design),
        MultinomialModel classes => OfEach(classes.Classes.ToArray(), design, outputs),
        MultiResponseModel several => OfEach(several.Responses.ToArray(), design, outputs),
        PrincipalComponents pca =>
            outputs.SelectMany((output, k) => design.ColumnNames.Select((name, j) => new Coefficient(name, pca.Loadings[j, k]) { Output = output })),
        _ => throw new InputException("A smoother has no coefficients by column."),
    };

    private static IEnumerable<Coefficient> OfEach(LinearModel[] lines, Design design, string[] outputs) =>
        lines.Zip(outputs).SelectMany(pair => Of(pair.First, design).Select(own => own with { Output = pair.Second }));

    private static IEnumerable<Coefficient> Of(LinearModel line, Design design)
    {
        if (line is EstimatedLinearModel estimated) return design.Coefficients(estimated.Tabulate());
        IEnumerable<Coefficient> slopes = design.ColumnNames.Select((name, j) => new Coefficient(name, line.Coefficients[j]));
        return design.HasIntercept && line.Family != Family.Cox ? slopes.Prepend(new(Intercept, line.Intercept)) : slopes;
    }

    private static double? Known(double value) => double.IsFinite(value) ? value : null;
}
