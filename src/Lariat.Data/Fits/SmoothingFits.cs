namespace Lariat.Data;

/// <summary>Splines, local regression and additive models on a formula's data, which supply the weights and the offset.</summary>
public static class SmoothingFits
{
    /// <summary>Fits a smoothing spline to data bound to <c>y ~ x</c>.</summary>
    /// <exception cref="InputException">The formula does not have one numeric predictor.</exception>
    /// <exception cref="ArgumentException">The data do not suit the options; the message gives the allowed range.</exception>
    public static SplineModel FitSpline(this ModelData data, SplineOptions? options = null)
    {
        CheckSmoother(data, "A spline");
        Require.That(data.Design.Columns == 1 && IsNumber(data.Design.Terms[0]),
            $"A spline takes one numeric predictor, as in y ~ x, but the formula is {data.Design.Formula}. "
            + $"An additive model (gam) takes several, and factors.");
        return SmoothingSpline.Fit(data.X.Column(0), LessOffset(data), (options ?? new()) with { Name = data.Design.Terms[0].Label }, data.Weights);
    }

    /// <summary>Fits a local regression to <c>y ~ a + b</c>, or to <c>y ~ x | z</c>, where the coefficients of x vary with z.</summary>
    /// <exception cref="InputException">A variable that measures distance is not a plain number.</exception>
    /// <exception cref="ArgumentException">The data do not suit the options; the message gives the allowed range.</exception>
    public static LocalModel FitLocal(this ModelData data, LocalOptions? options = null)
    {
        CheckSmoother(data, "Local regression");
        data = VaryingFormula.WithoutProducts(data);
        IReadOnlyList<Term> terms = data.Design.Terms;
        int dimensions = VaryingFormula.Dimensions(data.Design) ?? terms.Count;
        Term? odd = terms.TakeLast(dimensions).FirstOrDefault(term => !IsNumber(term));
        Require.That(odd is null,
            $"{odd?.Label} is not a numeric variable, so it cannot measure distance. Join predictors with '+', and put factors before a bar: y ~ group | x.");
        return LocalRegression.Fit(data.X, LessOffset(data), (options ?? new()) with { VaryingColumns = data.Design.Columns - dimensions }, data.Weights);
    }

    /// <summary>Fits an additive model in the data's family. Its terms, which may be s(), te() and lo(), are the design's in order.</summary>
    /// <exception cref="InputException">The formula has no intercept.</exception>
    /// <exception cref="ArgumentException">The data do not suit a term or the options; the message gives the allowed range.</exception>
    public static AdditiveFit FitAdditive(this ModelData data, AdditiveOptions? options = null)
    {
        CheckIntercept(data, "An additive model");
        VaryingFormula.RefuseIn(data.Design);
        Term? mixed = data.Design.Terms.FirstOrDefault(term => term.Parts.Length > 1 && term.Parts.Any(part => part.Variable is SmoothVariable));
        Require.That(mixed is null,
            $"In {mixed?.Label}, a smooth term is part of an interaction. Use te(a, b) for a surface, or s(x, by = group) for a curve in each group.");
        AdditiveTerm[] terms = [.. data.Design.Terms.Select(term =>
            term.Parts is [(SmoothVariable smooth, _)] ? smooth.ToTerm(term.FirstColumn)
                : new ParametricTerm(term.FirstColumn, term.Columns) { Name = term.Label })];
        return Additive.Fit(data.Matrix, data.Y, terms, (options ?? new()) with { Family = data.FamilyGiven(options?.Family) }, data.Weights, data.Offset);
    }

    /// <summary>Cross-validates a smoothing spline, choosing its smoothness again in each fold.</summary>
    /// <exception cref="ArgumentException">The folds or the options are not valid, or a fit to some fold refused its rows.</exception>
    public static ValidationCurve CrossValidateSpline(this ModelData data, Folds folds, SplineOptions? options = null) =>
        data.Refit(folds, options ??= new(), options.Measure, (training, inFold) =>
        {
            SplineModel model = training.FitSpline(inFold);
            return (model, model.Summary.Converged);
        });

    /// <summary>Cross-validates a local regression, choosing among its spans again in each fold.</summary>
    /// <inheritdoc cref="CrossValidateSpline" path="/exception"/>
    public static ValidationCurve CrossValidateLocal(this ModelData data, Folds folds, LocalOptions? options = null) =>
        VaryingFormula.WithoutProducts(data).Refit(folds, options ??= new(), options.Measure, (training, inFold) => (training.FitLocal(inFold), true));

    /// <summary>Cross-validates an additive model, choosing its smoothness again in each fold.</summary>
    /// <inheritdoc cref="CrossValidateSpline" path="/exception"/>
    public static ValidationCurve CrossValidateAdditive(this ModelData data, Folds folds, AdditiveOptions? options = null) =>
        data.Refit(folds, options ??= new(), options.Measure, (training, inFold) =>
        {
            AdditiveFit fit = training.FitAdditive(inFold);
            return (fit.Model, fit.Converged);
        });

    private static bool IsNumber(Term term) => term.Parts is [(NumericVariable, _)];

    private static void CheckIntercept(ModelData data, string model)
    {
        ArgumentNullException.ThrowIfNull(data);
        Require.That(data.Design.HasIntercept, $"{model} always has an intercept, which {data.Design.Formula} removes.");
    }

    private static void CheckSmoother(ModelData data, string model)
    {
        CheckIntercept(data, model);
        SmoothFunctions.RefuseIn(data.Design);
        Require.That(Likelihoods.Of(data.Family).IsQuadratic, $"{model} needs a numeric response; an additive model fits the other families.");
    }

    private static ReadOnlySpan<double> LessOffset(ModelData data)
    {
        if (data.Offset.IsEmpty) return data.Y;
        double[] rest = new double[data.Rows];
        Vectors.AddScaled(-1, data.Offset, data.Y, rest);
        return rest;
    }
}
