namespace Lariat.Data;

/// <summary>Robust and quantile regression on a formula's data, which supply the weights and the offset, and may remove the intercept.</summary>
public static class RobustFits
{
    /// <summary>Fits an M-estimator, least trimmed squares or least median of squares.</summary>
    /// <exception cref="ArgumentException">The data or the options are not valid, or there are too few rows.</exception>
    /// <exception cref="InputException">A column depends on those before it.</exception>
    public static RobustFit FitRobust(this ModelData data, RobustOptions? options = null)
    {
        options ??= new();
        return NamingColumns(data, () =>
            RobustRegression.Fit(data.X, data.Y, options with { Intercept = options.Intercept && data.Design.HasIntercept }, data.Weights, data.Offset));
    }

    /// <summary>Fits each quantile, at each λ if there is a penalty.</summary>
    /// <exception cref="ArgumentException">The data or the options are not valid, or there are too few rows.</exception>
    /// <exception cref="InputException">There is no penalty, and a column depends on those before it.</exception>
    public static QuantileFits FitQuantiles(this ModelData data, QuantileOptions? options = null)
    {
        options ??= new();
        return NamingColumns(data, () =>
            QuantileRegression.Fit(data.X, data.Y, options with { Intercept = options.Intercept && data.Design.HasIntercept }, data.Weights, data.Offset));
    }

    /// <summary>Fits and cross-validates each quantile. Knots are placed again in each fold.</summary>
    /// <inheritdoc cref="FitQuantiles" path="/exception"/>
    public static QuantileFits CrossValidateQuantiles(this ModelData data, Folds folds, QuantileOptions? options = null) =>
        QuantileRegression.CrossValidate(options ?? new(), data.FitQuantiles, (own, observe, scoring) => data.CrossValidate(folds, training =>
        {
            QuantileFits fits = training.FitQuantiles(own);
            observe(fits);
            return fits.Path(0).ToArray();
        }, scoring));

    private static T NamingColumns<T>(ModelData data, Func<T> fit)
    {
        ArgumentNullException.ThrowIfNull(data);
        Require.That(data.Family == Family.Gaussian, $"Robust and quantile regression take a numeric response, not a {data.Family} one.");
        try
        {
            return fit();
        }
        catch (DependentColumnException dependent)
        {
            throw new InputException(dependent.Naming(data.Design.ColumnNames), dependent);
        }
    }
}
