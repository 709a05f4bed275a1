namespace Lariat.Reports;

/// <summary>Plots AIC and BIC along a sequence of models.</summary>
internal static class CriteriaChart
{
    /// <summary>None for a family that has no likelihood.</summary>
    public static Chart[] Of(string axis, double[] positions, double[] aic, double[] bic, params Mark[] marks) => aic.All(double.IsNaN) ? [] :
    [
        new($"AIC and BIC at each {axis}", axis, "criterion")
        {
            Series = [new Line(positions, aic) { Label = "AIC" }, new Line(positions, bic) { Label = "BIC" }],
            Marks = marks,
        },
    ];
}
