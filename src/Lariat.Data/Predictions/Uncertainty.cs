namespace Lariat.Data;

/// <summary>Standard errors and intervals of predictions.</summary>
internal static class Uncertainty
{
    /// <param name="model">The model.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="links">Their predictions on the link scale.</param>
    /// <param name="scale">That whose inverse link gives the scale asked for.</param>
    /// <param name="options">What is asked for.</param>
    public static List<Prediction> Of(IHasStandardErrors model, PredictionRows rows, double[] links, Likelihood scale, PredictOptions options)
    {
        bool forNewRow = options.Interval == PredictionInterval.Prediction;
        Require.That(!forNewRow || model is not (QuantileModel or RegressionModel { Likelihood.IsQuadratic: false }),
            $"A prediction interval needs a Gaussian response with the identity link; this model has only confidence intervals.");
        double[] errors = new double[rows.Count];
        using Workspace.Frame frame = RegressionModel.Scratch.Enter();
        var reader = new DenseRows(rows.Matrix, RegressionModel.Scratch);
        for (int i = 0; i < errors.Length; i++) errors[i] = model.StandardError(reader[i]);
        Prediction standardErrors = rows.Single("se", errors.Select((error, i) => error * Math.Abs(scale.Slope(links[i]))));
        if (options.Interval == PredictionInterval.None) return [standardErrors];

        double quantile = Distributions.StudentQuantile((1 - options.Level) / 2, model.IntervalDegreesOfFreedom, upperTail: true);
        double[] reaches = Array.ConvertAll(errors, error => quantile * (forNewRow ? double.Hypot(error, model.Sigma) : error));
        Prediction End(string name, int sign) => rows.Single(name, links.Select((link, i) => scale.MeanToward(link, sign, reaches[i])));
        return options.StandardErrors ? [standardErrors, End("lower", -1), End("upper", 1)] : [End("lower", -1), End("upper", 1)];
    }
}
