namespace Lariat.Data;

/// <summary><see cref="Cox"/> on the data of a formula whose response is <c>Surv()</c>, which supply the strata, the weights and the offset.</summary>
public static class CoxFits
{
    /// <summary>Fits a Cox model.</summary>
    /// <exception cref="InputException">The response is not <c>Surv()</c>.</exception>
    /// <exception cref="ArgumentException">The options are not valid, or there are too few rows.</exception>
    public static CoxFit FitCox(this ModelData data, CoxOptions? options = null)
    {
        SurvivalTimes times = TimesOf(data);
        return data.Design.Naming(() => Cox.Fit(data.Matrix, times, options, data.Weights, data.Offset));
    }

    /// <summary>Cross-validates a Cox model. Knots are placed again in each fold.</summary>
    /// <exception cref="InputException">The response is not <c>Surv()</c>.</exception>
    /// <exception cref="ArgumentException">The folds or the options are not valid, or a training set has no events.</exception>
    public static ValidationCurve CrossValidateCox(this ModelData data, Folds folds, CoxOptions? options = null)
    {
        SurvivalTimes times = TimesOf(data);
        options ??= new();
        if (!data.Design.DependsOnRows) return Cox.CrossValidate(data.Matrix, times, folds, options, data.Weights, data.Offset);
        return data.Refit(folds, options, options.Measure, (training, inFold) =>
        {
            CoxFit fit = training.FitCox(inFold);
            return (fit.Model, fit.Converged);
        });
    }

    private static SurvivalTimes TimesOf(ModelData data)
    {
        ArgumentNullException.ThrowIfNull(data);
        data.Design.LinearIntercept(asked: null);
        return data.Survival ?? throw new InputException("A Cox model needs a response of Surv(time, status) or Surv(start, stop, status).");
    }
}
