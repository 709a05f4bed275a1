namespace Lariat.Data;

/// <summary>What the fits on a formula's data share.</summary>
internal static class Fitting
{
    /// <summary>Runs a fit, so that any column that it refuses is named.</summary>
    public static T Naming<T>(this Design design, Func<T> fit)
    {
        try
        {
            return fit();
        }
        catch (ColumnsException refusal)
        {
            throw new InputException(refusal.Naming(design.ColumnNames), refusal);
        }
    }

    public static Folds Given(Folds folds) => folds ?? throw new ArgumentNullException(nameof(folds));

    /// <summary>The design of data that must be Gaussian.</summary>
    public static Design GaussianDesign(this ModelData data)
    {
        ArgumentNullException.ThrowIfNull(data);
        Require.That(Likelihoods.Of(data.Family).IsQuadratic, $"This fit takes a numeric response, but the data were bound for the {data.Family} family.");
        return data.Design;
    }

    /// <summary>The data's family, which options may repeat or leave at its default, but not contradict.</summary>
    public static Family FamilyGiven(this ModelData data, Family? asked)
    {
        ArgumentNullException.ThrowIfNull(data);
        return FamilyGiven(data.Family, asked);
    }

    public static Family FamilyGiven(Family bound, Family? asked)
    {
        Require.That(asked is null or Family.Gaussian || asked == bound,
            $"The options ask for the {asked} family, but the data were bound for the {bound} one; give the family in DataOptions.");
        return bound;
    }

    /// <summary>
    /// Whether a model that is linear in the design's columns has an intercept: unless the formula or the options remove it. A design
    /// that such a model would misread is refused.
    /// </summary>
    public static bool LinearIntercept(this Design design, bool? asked)
    {
        SmoothFunctions.RefuseIn(design);
        VaryingFormula.RefuseIn(design);
        return design.HasIntercept && asked != false;
    }

    /// <summary>Cross-validates one model by learning the design again and refitting in each fold.</summary>
    public static ValidationCurve Refit<TOptions>(
        this ModelData data, Folds folds, TOptions options, Measure measure, Func<ModelData, TOptions, (Model Model, bool Converged)> fit)
        where TOptions : FitOptions =>
        data.Refit(folds, options, ValidationOptions.Like(options) with { Measure = measure }, (training, own) =>
        {
            (Model model, bool converged) = fit(training, own);
            return ([model], converged);
        });

    /// <summary>The same for several candidates. A fold with fewer models than the whole repeats its last.</summary>
    public static ValidationCurve Refit<TOptions>(
        this ModelData data, Folds folds, TOptions options, ValidationOptions scoring, Func<ModelData, TOptions, (Model[] Models, bool Converged)> fit)
        where TOptions : FitOptions
    {
        bool converged = true;
        ValidationCurve curve = data.CrossValidate(folds, training =>
        {
            (Model[] models, bool own) = fit(training, options.InFold());
            if (!own) converged = false;
            return [.. Enumerable.Range(0, scoring.Candidates).Select(candidate => models[Math.Min(candidate, models.Length - 1)])];
        }, scoring);
        return curve.Marked(converged);
    }

    public static ValidationOptions Scoring(this FitOptions options, Measure measure, int candidates) =>
        ValidationOptions.Like(options) with { Measure = measure, Candidates = candidates };
}
