namespace Lariat.Cli;

/// <summary>The timed part of each smoothing command.</summary>
internal static class SmootherFit
{
    /// <summary>Fits, and cross-validates if folds were asked for, choosing the smoothness again in each.</summary>
    /// <returns>The fit, the held-out loss, and whether every fit converged.</returns>
    public static (TFit Fit, ValidationCurve? Curve, bool Converged) Run<TOptions, TFit>(
        FitSession session, ModelData data, TOptions options, Func<ModelData, TOptions, TFit> fit, Func<TFit, (Model Model, bool Converged)> result)
            where TOptions : FitOptions
    {
        Folds? folds = session.Folds(data);
        var inFold = (TOptions)((FitOptions)options with { Threads = 1, Progress = null });
        return session.Timed(() =>
        {
            TFit whole = fit(data, folds is null ? options : (TOptions)((FitOptions)options with { Progress = null }));
            bool converged = result(whole).Converged;
            ValidationCurve? curve = folds is null ? null : data.CrossValidate(folds, training =>
            {
                (Model model, bool own) = result(fit(training, inFold));
                if (!own) converged = false;
                return [model];
            }, session.Validation);
            return (whole, curve, converged);
        });
    }
}
