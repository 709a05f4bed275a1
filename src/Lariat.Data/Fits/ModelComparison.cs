namespace Lariat.Data;

/// <summary>One line of a <see cref="ModelComparison"/>.</summary>
public sealed class ComparedModel
{
    private readonly Candidate _fit;

    internal ComparedModel(Design design, Candidate fit, NestedTest? test, bool isNested) =>
        (Model, _fit, Test, IsNested) = (new(fit.Model, design), fit, test, isNested);

    /// <summary>The fitted model, with its formula.</summary>
    public FormulaModel Model { get; }

    /// <summary>The deviance, or the residual sum of squares.</summary>
    public double Deviance => _fit.Deviance;

    /// <summary>The rows less the coefficients; fractional for an additive model.</summary>
    public double ResidualDegreesOfFreedom => _fit.ResidualDegreesOfFreedom;

    /// <inheritdoc cref="LinearFit.Aic"/>
    public double Aic => _fit.Aic;

    /// <inheritdoc cref="LinearFit.Bic"/>
    public double Bic => _fit.Bic;

    /// <summary>Whether the fit converged.</summary>
    public bool Converged => _fit.Converged;

    /// <summary>The test against the model before it; null for the first.</summary>
    public NestedTest? Test { get; }

    /// <summary>False if the larger of this model and the one before cannot reproduce the smaller, which is not checked if it is additive.</summary>
    public bool IsNested { get; }
}

/// <summary>Several formulas fitted to the same rows, with sequential tests as R's <c>anova</c> makes them. It is immutable.</summary>
public sealed class ModelComparison
{
    private ModelComparison(ComparedModel[] models, ValidationCurve? curve) => (Models, Curve) = (models.AsReadOnly(), curve);

    /// <summary>The models, in the order given. F tests take their variance from the one with the fewest residual degrees of freedom.</summary>
    public IReadOnlyList<ComparedModel> Models { get; }

    /// <summary>The held-out loss of each model, on the same folds; null without folds.</summary>
    public ValidationCurve? Curve { get; }

    /// <summary>Applies formulas to the rows of a table that are complete for all of them. One with a smooth term is an additive model.</summary>
    /// <exception cref="InputException">The table does not suit a formula.</exception>
    public static IReadOnlyList<ModelData> Bind(IReadOnlyList<Formula> formulas, Table table, DataOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(formulas);
        ArgumentNullException.ThrowIfNull(table);
        options ??= new();
        string[] needed = [.. formulas.SelectMany(formula => Binder.ColumnsRead(formula, Binder.Expand(formula, table, options), options)).Distinct()];
        DataOptions shared = options with { AlsoNeeded = needed };
        return [.. formulas.Select(formula => formula.Bind(table, shared))];
    }

    /// <summary>Fits and compares what <see cref="Bind"/> gave, from the simplest model to the most complex, and cross-validates if there are folds.</summary>
    /// <exception cref="InputException">There are fewer than two models, or they differ in their rows or response.</exception>
    /// <exception cref="ArgumentException">The folds or the options are not valid, or a fit refused its rows.</exception>
    public static ModelComparison Of(IReadOnlyList<ModelData> models, Folds? folds = null, GlmOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(models);
        Require.That(models.Count >= 2, $"A comparison needs at least two formulas.");
        foreach (ModelData other in models)
        {
            Require.That(other.Family == models[0].Family && other.Y.SequenceEqual(models[0].Y) && other.Weights.SequenceEqual(models[0].Weights),
                $"{other.Design.Formula} and {models[0].Design.Formula} do not have the same response on the same rows, so they cannot be compared.");
        }

        GlmOptions quiet = (options ?? new()) with { Progress = null };

        // Held-out deviances are only comparable at one θ.
        GlmOptions inFolds = folds is null ? quiet : Glm.WithTheta(models[^1].Observations, quiet with { Family = models[^1].FamilyGiven(quiet.Family) });
        (Candidate[] fits, ValidationCurve[] scores) = (new Candidate[models.Count], new ValidationCurve[models.Count]);
        for (int m = 0; m < models.Count; m++)
        {
            fits[m] = Candidate.Fit(models[m], quiet);
            if (folds is not null) scores[m] = Candidate.CrossValidate(models[m], folds, inFolds);
            options?.Progress?.Report((m + 1.0) / models.Count);
        }

        Candidate full = fits.MinBy(fit => fit.ResidualDegreesOfFreedom)!;
        return new([.. fits.Select((fit, m) =>
        {
            if (m == 0) return new ComparedModel(models[m].Design, fit, null, true);
            double added = fits[m - 1].ResidualDegreesOfFreedom - fit.ResidualDegreesOfFreedom;

            // Smoothers that were asked for the same degrees of freedom differ by the tolerance of their search.
            if (Math.Abs(added) < 1e-3) added = 0;
            (int smaller, int larger) = added >= 0 ? (m - 1, m) : (m, m - 1);
            Likelihood likelihood = fit.Model.Likelihood;
            double drop = NestedTest.Drop(likelihood, added, fits[m - 1].Deviance - fit.Deviance, fits[m - 1].Aic - fit.Aic);
            var test = NestedTest.Of(likelihood, added, drop, full.TestSquares, full.ResidualDegreesOfFreedom);
            return new(models[m].Design, fit, test, fits[larger].Model is not LinearModel
                || Spans(models[larger], models[smaller], fits[smaller].Model, quiet));
        })], folds is null ? null : Join(scores));
    }

    /// <summary>Whether a model's columns can reproduce the links of a smaller fit.</summary>
    private static bool Spans(ModelData larger, ModelData smaller, RegressionModel fit, GlmOptions options)
    {
        double[] links = new double[smaller.Rows];
        smaller.WriteLinks(fit, links);
        LeastSquaresOptions copying = options.AsLeastSquares() with { Intercept = larger.Design.HasIntercept, LeaveOneOut = false };
        LinearFit copy = LeastSquares.Fit(larger.Matrix, links, copying, larger.Weights, larger.Offset);
        return copy.Deviance <= (1e-10 * copy.NullDeviance) + (1e-24 * Vectors.Dot(links, links));
    }

    private static ValidationCurve Join(ValidationCurve[] curves)
    {
        double[] means = Array.ConvertAll(curves, curve => curve.Mean[0]), errors = Array.ConvertAll(curves, curve => curve.StandardError[0]);
        return ValidationCurve.Choose(curves[0], means, errors, model => model).Marked(curves.All(curve => curve.Converged));
    }
}
