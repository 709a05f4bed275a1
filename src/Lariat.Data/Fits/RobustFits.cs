namespace Lariat.Data;

/// <summary>Robust and quantile regression on a formula's data, which supply the weights and the offset, and may remove the intercept.</summary>
public static class RobustFits
{
    /// <summary>Fits an M- or MM-estimator, least trimmed squares or least median of squares.</summary>
    /// <exception cref="ArgumentException">The data or the options are not valid, or there are too few rows.</exception>
    public static RobustFit FitRobust(this ModelData data, RobustOptions? options = null)
    {
        options = Suit(options, data);
        return RobustRegression.FitRows(data.Observations, options);
    }

    /// <summary>Cross-validates a robust fit. Knots are placed again in each fold.</summary>
    /// <exception cref="ArgumentException">The folds or the options are not valid, or a fit to some fold refused its rows.</exception>
    public static ValidationCurve CrossValidateRobust(this ModelData data, Folds folds, RobustOptions? options = null)
    {
        options = Suit(options, data);
        if (!data.Design.DependsOnRows) return RobustRegression.CrossValidateRows(data.Observations, folds, options);
        return data.Refit(folds, options, options.Measure, (training, inFold) =>
        {
            RobustFit fit = training.FitRobust(inFold);
            return (fit.Model, fit.Converged);
        });
    }

    /// <summary>Fits each quantile, at each λ if there is a penalty.</summary>
    /// <exception cref="ArgumentException">The data or the options are not valid, or there are too few rows.</exception>
    public static QuantileSet FitQuantiles(this ModelData data, QuantileOptions? options = null)
    {
        options = Suit(options, data);
        return QuantileRegression.FitRows(data.Observations, options);
    }

    /// <summary>Fits and cross-validates each quantile. Knots are placed again in each fold.</summary>
    /// <inheritdoc cref="FitQuantiles" path="/exception"/>
    public static QuantileSet CrossValidateQuantiles(this ModelData data, Folds folds, QuantileOptions? options = null)
    {
        options = Suit(options, data);
        if (!data.Design.DependsOnRows) return QuantileRegression.CrossValidateRows(data.Observations, folds, options);
        return QuantileRegression.CrossValidate(options, data.FitQuantiles, (own, scoring) => data.Refit(folds, own, scoring, (training, inFold) =>
        {
            QuantileSet fits = training.FitQuantiles(inFold);
            return ([.. fits.Path(0)], fits.Converged);
        }));
    }

    private static RobustOptions Suit(RobustOptions? options, ModelData data) =>
        (options ?? new()) with { Intercept = data.GaussianDesign().LinearIntercept(options?.Intercept) };

    private static QuantileOptions Suit(QuantileOptions? options, ModelData data) =>
        (options ?? new()) with { Intercept = data.GaussianDesign().LinearIntercept(options?.Intercept) };
}
