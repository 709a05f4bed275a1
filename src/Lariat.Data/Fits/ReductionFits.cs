namespace Lariat.Data;

/// <summary>Ridge, PCA, PCR and PLS on a formula's data, which supply the weights and the offset, and may remove the intercept.</summary>
public static class ReductionFits
{
    /// <summary>Fits ridge regressions in closed form.</summary>
    /// <exception cref="ArgumentException">The data or the options are not valid.</exception>
    /// <exception cref="InputException">The data are not Gaussian.</exception>
    public static RidgePath FitRidge(this ModelData data, RidgeOptions? options = null)
    {
        options = Suited(data.GaussianDesign(), options);
        return data.Design.Naming(() => Ridge.FromRows(data.Observations, null, options));
    }

    /// <summary>Fits and cross-validates ridge regressions. Knots are placed again in each fold.</summary>
    /// <inheritdoc cref="FitRidge(ModelData, RidgeOptions?)" path="/exception"/>
    public static RidgePath CrossValidateRidge(this ModelData data, Folds folds, RidgeOptions? options = null)
    {
        options = Suited(data.GaussianDesign(), options);
        if (!data.Design.DependsOnRows) return data.Design.Naming(() => Ridge.FromRows(data.Observations, Fitting.Given(folds), options));
        RidgePath path = data.FitRidge(options with { Progress = null });
        RidgeOptions onGrid = options with { Lambdas = [.. path.Points.ToArray().Select(point => point.Lambda)] };
        return path.With(data.Refit(folds, onGrid, options.Scoring(options.Measure, onGrid.Lambdas.Count), (training, inFold) =>
            ([.. Enumerable.Range(0, onGrid.Lambdas.Count).Select(training.FitRidge(inFold).At)], true)));
    }

    /// <summary>Fits ridge regressions to moments.</summary>
    /// <exception cref="ArgumentException">The options are not valid for them.</exception>
    public static RidgePath FitRidge(this ModelMoments data, RidgeOptions? options = null) =>
        data.Design.Naming(() => Ridge.Fit(data.Moments, Suited(data.Design, options)));

    /// <summary>Fits ridge regressions to moments, and cross-validates by squared error over their folds.</summary>
    /// <exception cref="ArgumentException">Fewer than two folds hold rows, or the options are not valid for moments.</exception>
    public static RidgePath CrossValidateRidge(this ModelMoments data, RidgeOptions? options = null) =>
        data.Design.Naming(() => Ridge.CrossValidate(data.Moments, Suited(data.Design, options)));

    /// <summary>Fits PLS or PCR for every number of components.</summary>
    /// <inheritdoc cref="FitRidge(ModelData, RidgeOptions?)" path="/exception"/>
    public static ComponentPath FitComponents(this ModelData data, ComponentRegressionOptions? options = null)
    {
        options = Suited(data.GaussianDesign(), options);
        return data.Design.Naming(() => ComponentRegression.FromRows(data.Observations, null, options));
    }

    /// <summary>Fits and cross-validates PLS or PCR. Knots are placed again in each fold.</summary>
    /// <inheritdoc cref="FitRidge(ModelData, RidgeOptions?)" path="/exception"/>
    public static ComponentPath CrossValidateComponents(this ModelData data, Folds folds, ComponentRegressionOptions? options = null)
    {
        options = Suited(data.GaussianDesign(), options);
        if (!data.Design.DependsOnRows) return data.Design.Naming(() => ComponentRegression.FromRows(data.Observations, Fitting.Given(folds), options));
        ComponentPath path = data.FitComponents(options with { Progress = null });
        ComponentRegressionOptions asMany = options with { Components = path.Components, StopsAtRank = true };
        return path.With(data.Refit(folds, asMany, options.Scoring(options.Measure, path.Components), (training, inFold) =>
        {
            ComponentPath own = training.FitComponents(inFold);
            return ([.. Enumerable.Range(1, own.Components).Select(own.WithComponents)], true);
        }));
    }

    /// <summary>Fits PLS or PCR to moments.</summary>
    /// <exception cref="ArgumentException">The options are not valid for them.</exception>
    public static ComponentPath FitComponents(this ModelMoments data, ComponentRegressionOptions? options = null) =>
        data.Design.Naming(() => ComponentRegression.Fit(data.Moments, Suited(data.Design, options)));

    /// <summary>Fits PLS or PCR to moments, and cross-validates by squared error over their folds.</summary>
    /// <exception cref="ArgumentException">Fewer than two folds hold rows, or the options are not valid for moments.</exception>
    public static ComponentPath CrossValidateComponents(this ModelMoments data, ComponentRegressionOptions? options = null) =>
        data.Design.Naming(() => ComponentRegression.CrossValidate(data.Moments, Suited(data.Design, options)));

    /// <summary>Finds the principal components of the columns of a formula that has no response, such as <c>~ . - id</c>.</summary>
    /// <exception cref="ArgumentException">The data or the options are not valid.</exception>
    /// <exception cref="InputException">The formula has a response or an offset, or a column is refused; the message names it.</exception>
    public static PrincipalComponents FitPca(this ModelData data, PcaOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        Require.That(data.Design.Formula.Response is null,
            $"Principal components have no response; write the formula as \"~ . - {data.Design.Formula.Response}\".");
        Require.That(data.Offset.IsEmpty, $"Principal components have no offset.");
        SmoothFunctions.RefuseIn(data.Design);
        VaryingFormula.RefuseIn(data.Design);
        return data.Design.Naming(() => Pca.Fit(data.Matrix, options, data.Weights));
    }

    private static RidgeOptions Suited(Design design, RidgeOptions? options) =>
        (options ?? new()) with { Intercept = design.LinearIntercept(options?.Intercept) };

    private static ComponentRegressionOptions Suited(Design design, ComponentRegressionOptions? options) =>
        (options ?? new()) with { Intercept = design.LinearIntercept(options?.Intercept) };
}
