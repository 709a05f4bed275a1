namespace Lariat.Data;

/// <summary>Subset search and collinearity on a formula's data, which supply the terms, the weights and the offset, and may remove the intercept.</summary>
public static class SelectionFits
{
    /// <summary>Finds a subset of the columns for each size, and chooses among them.</summary>
    /// <exception cref="ArgumentException">The data or the options are not valid.</exception>
    /// <exception cref="InputException">The data are not Gaussian, or a forced column is refused; the message names it.</exception>
    public static SubsetPath FitSubsets(this ModelData data, SubsetOptions? options = null)
    {
        SubsetOptions suited = Suited(data.GaussianDesign(), options);
        return data.Design.Naming(() => Subsets.FromRows(data.Observations, null, suited));
    }

    /// <summary>Finds the subsets, and cross-validates the search. Knots are placed again in each fold.</summary>
    /// <inheritdoc cref="FitSubsets(ModelData, SubsetOptions?)" path="/exception"/>
    public static SubsetPath CrossValidateSubsets(this ModelData data, Folds folds, SubsetOptions? options = null)
    {
        SubsetOptions suited = Suited(data.GaussianDesign(), options);
        if (!data.Design.DependsOnRows) return data.Design.Naming(() => Subsets.FromRows(data.Observations, Fitting.Given(folds), suited));
        SubsetCriterion criterion = suited.Criterion ?? SubsetCriterion.CrossValidation;
        SubsetPath path = data.FitSubsets(suited with { Criterion = criterion == SubsetCriterion.CrossValidation ? null : criterion, Progress = null });
        ValidationCurve curve = data.Refit(folds, suited with { Criterion = null }, suited.Scoring(suited.Measure, path.Subsets.Count), (training, inFold) =>
            ([.. training.FitSubsets(inFold).Subsets.Select(subset => subset.ToModel())], true));
        return new(path.Method, criterion, [.. path.Subsets], [.. path.DependentColumns], curve);
    }

    /// <summary>Finds the subsets from moments.</summary>
    /// <exception cref="ArgumentException">The options are not valid for them.</exception>
    public static SubsetPath FitSubsets(this ModelMoments data, SubsetOptions? options = null) =>
        data.Design.Naming(() => Subsets.Fit(data.Moments, Suited(data.Design, options)));

    /// <summary>Finds the subsets from moments, and cross-validates by squared error over their folds.</summary>
    /// <exception cref="ArgumentException">Fewer than two folds hold rows, or the options are not valid for moments.</exception>
    public static SubsetPath CrossValidateSubsets(this ModelMoments data, SubsetOptions? options = null) =>
        data.Design.Naming(() => Subsets.CrossValidate(data.Moments, Suited(data.Design, options)));

    /// <summary>A subset as a model of only the terms that it uses, so that new rows need none of the other columns.</summary>
    /// <exception cref="ArgumentException">The subset was not found among the design's columns.</exception>
    public static FormulaModel ToFormulaModel(this Subset subset, Design design)
    {
        ArgumentNullException.ThrowIfNull(subset);
        ArgumentNullException.ThrowIfNull(design);
        LinearModel whole = subset.ToModel();
        var model = new FormulaModel(whole, design);
        if (design.IsNumbered) return model;
        HashSet<int> chosen = [.. subset.Columns];
        Term[] used = [.. design.Terms.Where(term => ColumnsOf(term).Any(chosen.Contains))];
        return new(new LinearModel(whole.Intercept, [.. used.SelectMany(ColumnsOf).Select(column => whole.Coefficients[column])]), design.Select(used));
    }

    /// <summary>Diagnoses collinearity among the terms. The response, if there is one, plays no part.</summary>
    /// <exception cref="ArgumentException">The data or the options are not valid.</exception>
    public static CollinearityReport DiagnoseCollinearity(this ModelData data, CollinearityOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new();
        ColumnGroup[] terms = [.. data.Design.Terms.Select(term => new ColumnGroup(term.FirstColumn, term.Columns))];
        return Collinearity.Diagnose(data.Matrix, options with { Terms = terms, Intercept = data.Design.LinearIntercept(options.Intercept) }, data.Weights);
    }

    private static IEnumerable<int> ColumnsOf(Term term) => Enumerable.Range(term.FirstColumn, term.Columns);

    private static SubsetOptions Suited(Design design, SubsetOptions? options) =>
        (options ?? new()) with { Intercept = design.LinearIntercept(options?.Intercept) };
}
