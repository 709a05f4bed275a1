namespace Lariat.Reports;

/// <summary>What a report can show beside the result itself.</summary>
public sealed record ReportOptions
{
    /// <summary>The confidence level of the coefficients' intervals.</summary>
    public double Level { get; init; } = CoefficientOutput.UsualLevel;

    /// <summary>The cross-validation of a single model. A path carries its own.</summary>
    public ValidationCurve? Validation { get; init; }

    /// <summary>What <c>PredictHeldOut</c> gave for the same data. A binomial fit then has its ROC curve and its calibration.</summary>
    public Predictions? HeldOut { get; init; }
}
