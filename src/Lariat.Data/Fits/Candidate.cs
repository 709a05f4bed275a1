namespace Lariat.Data;

/// <summary>What a comparison needs of a fitted formula, whatever kind of model it asks for.</summary>
internal sealed record Candidate(RegressionModel Model, double Deviance, double ResidualDegreesOfFreedom, double Aic, double Bic, bool Converged)
{
    public static Candidate Of(LinearFit fit) => new(fit.Model, fit.Deviance, fit.ResidualDegreesOfFreedom, fit.Aic, fit.Bic, fit.Converged);

    public static Candidate Fit(ModelData data, GlmOptions options)
    {
        if (!data.Design.Formula.HasSmoothTerms()) return Of(data.FitGlm(options));
        AdditiveFit fit = data.FitAdditive(new() { Threads = options.Threads, Cancellation = options.Cancellation });
        return new(fit.Model, fit.Deviance, fit.ResidualDegreesOfFreedom, fit.Aic, fit.Bic, fit.Converged);
    }

    public static GlmValidation CrossValidate(ModelData data, Folds folds, GlmOptions options) =>
        data.Design.Formula.HasSmoothTerms() ? Refitting(data, folds, options, Fit) : data.CrossValidateGlm(folds, options);

    /// <summary>Cross-validates by learning the design again and refitting in each fold.</summary>
    public static GlmValidation Refitting(ModelData data, Folds folds, GlmOptions options, Func<ModelData, GlmOptions, Candidate> fit)
    {
        bool converged = true;
        ValidationCurve curve = data.CrossValidate(folds, training =>
        {
            Candidate own = fit(training, options with { Threads = 1, Progress = null });
            if (!own.Converged) converged = false;
            return [own.Model];
        }, ValidationOptions.Like(options) with { Measure = options.Measure });
        return new(curve, converged);
    }
}
