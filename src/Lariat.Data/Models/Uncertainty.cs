namespace Lariat.Data;

/// <summary>Standard errors of predictions.</summary>
internal static class Uncertainty
{
    /// <param name="model">The model.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="links">Their predictions on the link scale.</param>
    /// <param name="scale">The family whose inverse link gives the scale asked for.</param>
    /// <param name="options">What is asked for.</param>
    public static List<Prediction> Of(IHasStandardErrors model, PredictionRows rows, double[] links, Family scale, PredictOptions options)
    {
        Require.That(options.Interval == PredictionInterval.None, $"This kind of model has no intervals.");
        double[] errors = new double[rows.Count];
        using var reader = new RowReader(rows.X);
        for (int i = 0; i < errors.Length; i++) errors[i] = model.StandardError(reader[i]);
        return [rows.Single("se", errors.Select((error, i) => error * Slope(scale, scale.Mean(links[i]))))];
    }

    /// <summary>The derivative of the mean in the link, which carries a standard error from one scale to the other.</summary>
    private static double Slope(Family scale, double mean) => scale switch
    {
        Family.Binomial => mean * (1 - mean),
        Family.Poisson => mean,
        _ => 1,
    };
}
