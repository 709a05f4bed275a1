namespace Lariat.Data;

/// <summary>What a comparison needs of a fitted formula, whatever kind of model it asks for.</summary>
internal sealed record Candidate(RegressionModel Model, double Deviance, double ResidualDegreesOfFreedom, double Aic, double Bic, bool Converged)
{
    /// <inheritdoc cref="LinearFit.TestSquares"/>
    public double TestSquares { get; init; }

    public static Candidate Fit(ModelData data, GlmOptions options)
    {
        if (!SmoothFunctions.AreIn(data.Design))
        {
            LinearFit linear = data.FitGlm(options);
            return new(linear.Model, linear.Deviance, linear.ResidualDegreesOfFreedom,
                linear.Aic, linear.Bic, linear.Converged)
            { TestSquares = linear.TestSquares };
        }

        AdditiveFit fit = data.FitAdditive(new()
        {
            Family = options.Family,
            Link = options.Link,
            Power = options.Power,
            Theta = options.Theta,
            Threads = options.Threads,
            Cancellation = options.Cancellation,
        });
        return new(fit.Model, fit.Deviance, fit.ResidualDegreesOfFreedom, fit.Aic, fit.Bic, fit.Converged) { TestSquares = fit.TestSquares };
    }

    public static ValidationCurve CrossValidate(ModelData data, Folds folds, GlmOptions options) =>
        SmoothFunctions.AreIn(data.Design) ? Refitting(data, folds, options) : data.CrossValidateGlm(folds, options);

    public static ValidationCurve Refitting(ModelData data, Folds folds, GlmOptions options) =>
        data.Refit(folds, options, Glm.Scoring(data.Observations, options with { Family = data.Family }), (training, inFold) =>
        {
            Candidate own = Fit(training, inFold);
            return ([own.Model], own.Converged);
        });
}
