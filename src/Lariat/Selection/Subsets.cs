namespace Lariat;

/// <summary>The best least-squares subset of the columns for every size, found exactly or greedily. The data are never written to.</summary>
public static class Subsets
{
    /// <summary>Finds a subset of each size and chooses among them.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response.</param>
    /// <param name="options">The search and the criterion; by default exhaustive, and BIC.</param>
    /// <param name="weights">Each row's weight; 1 if left out.</param>
    /// <param name="offset">A known part of each row's response; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid; the message names the place.</exception>
    public static SubsetPath Fit(
        MatrixView x, ReadOnlySpan<double> y, SubsetOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default) =>
        FromRows(x, y, null, options ?? new(), weights, offset);

    /// <summary>Finds a subset of each size, then searches every training set afresh and scores its test rows.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response.</param>
    /// <param name="folds">How to split the rows.</param>
    /// <param name="options">The search and the criterion; by default exhaustive, and the held-out squared error.</param>
    /// <param name="weights">Each row's weight; 1 if left out.</param>
    /// <param name="offset">A known part of each row's response; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid; the message names the place.</exception>
    public static SubsetPath CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, SubsetOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default) =>
        FromRows(x, y, folds ?? throw new ArgumentNullException(nameof(folds)), options ?? new(), weights, offset);

    /// <summary>Searches all the rows that the moments summarise.</summary>
    /// <exception cref="ArgumentException">The moments hold no rows, or the options are not valid for them.</exception>
    public static SubsetPath Fit(FoldMoments moments, SubsetOptions? options = null) => FromMoments(moments, validate: false, options ?? new());

    /// <summary>Searches, and cross-validates by squared error over the folds of the moments.</summary>
    /// <exception cref="ArgumentException">Fewer than two folds hold rows, or the options are not valid for moments.</exception>
    public static SubsetPath CrossValidate(FoldMoments moments, SubsetOptions? options = null) => FromMoments(moments, validate: true, options ?? new());

    private static unsafe SubsetPath FromRows(
        MatrixView x, ReadOnlySpan<double> y, Folds? folds, SubsetOptions options, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset)
    {
        fixed (double* origin = x) return FromRows(new(ColumnMatrix.Over(origin, x), y, weights, offset), folds, options);
    }

    /// <summary>Cross-validates if there are folds.</summary>
    internal static SubsetPath FromRows(Observations rows, Folds? folds, SubsetOptions options)
    {
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        var data = new RootData(rows, folds, options.Intercept, workspace);
        return Run(data, folds is not null, GaussianCriteria.LogWeights(rows.Weights), options, workspace);
    }

    private static SubsetPath FromMoments(FoldMoments moments, bool validate, SubsetOptions options)
    {
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        return Run(new(moments, options.Intercept, workspace), validate, logWeights: 0, options, workspace);
    }

    private static SubsetPath Run(in RootData data, bool validate, double logWeights, SubsetOptions options, Workspace workspace)
    {
        CrossRoot whole = data.Whole;
        SubsetCriterion criterion = options.Criterion ?? (validate ? SubsetCriterion.CrossValidation : SubsetCriterion.Bic);
        CheckOptions(options, criterion, whole, validate);
        if (validate) data.Validation.CheckSuits(options.Measure);

        var search = new SubsetSearch(whole, options, options.MaxSize ?? int.MaxValue, workspace);
        if (search.DependentForced.Length > 0)
            throw new ColumnsException(search.DependentForced, list =>
                $"A forced column must not be constant or depend on other forced columns, as does {list}.");
        Check.That(search.Largest > 0, "x", $"Every predictor is constant.");
        Check.That(search.TotalSquares > 0, "y", $"The response is constant, so every subset fits it alike.");
        long fullDegrees = whole.Dimensions - search.Rank;
        bool isDetermined = whole.Predictors <= whole.Dimensions || fullDegrees > 0;
        Check.That(options.Method != SubsetMethod.Backward || isDetermined, nameof(options),
            $"A backward search starts from all {whole.Predictors} columns, which {whole.Rows} rows cannot fit; use the forward or the hybrid method.");
        Check.That(criterion != SubsetCriterion.Cp || fullDegrees > 0, nameof(options),
            $"Cp takes its variance from the fit to every column, which leaves no residual with {whole.Rows} rows; choose another criterion.");

        double share = validate ? 1.0 / (data.Validation.Splits + 1) : 1;
        search.Run(options.Progress.Part(0, share));
        var criteria = new GaussianCriteria(whole.Rows, logWeights);
        int smallest = Math.Max(1, options.Forced.Distinct().Count()), largest = search.Largest;
        double variance = fullDegrees > 0 ? Math.Max(search.FullResidualSquares, search.RoundingSquares) / fullDegrees : double.NaN;
        Subset[] subsets = [.. Enumerable.Range(smallest, largest - smallest + 1).Select(size => Describe(whole, search, size, criteria, variance))];
        ValidationCurve? curve = !validate ? null : data.CrossValidate(subsets.Length, options.Measure, (training, slopes, own) =>
        {
            var inFold = new SubsetSearch(training, options, largest, own);
            inFold.Run(null);
            for (int c = 0; c < slopes.Columns; c++) inFold.Fit(Math.Min(smallest + c, inFold.Largest), slopes.Column(c));
        }, options.Progress.Part(share, 1 - share), workspace);
        return new(options.Method, criterion, subsets, isDetermined ? search.Dependent : [], curve);
    }

    private static void CheckOptions(SubsetOptions options, SubsetCriterion criterion, CrossRoot whole, bool validate)
    {
        Check.That(Enum.IsDefined(options.Method) && Enum.IsDefined(criterion), nameof(options), $"The method or the criterion is not one of those defined.");
        Check.That(validate || criterion != SubsetCriterion.CrossValidation, nameof(options), $"Choosing by cross-validation needs folds; call CrossValidate.");
        foreach (int column in options.Forced)
            Check.That(column >= 0 && column < whole.Predictors, nameof(options), $"Column {column} is forced, but there are {whole.Predictors} columns.");
        int least = Math.Max(1, options.Forced.Distinct().Count());
        Check.That(!(options.MaxSize < least), nameof(options),
            $"The largest size is {options.MaxSize}, but must be at least {least}, and counts the forced columns.");
    }

    private static Subset Describe(CrossRoot whole, SubsetSearch search, int size, GaussianCriteria criteria, double fullVariance)
    {
        double[] slopes = new double[whole.Predictors];
        (int[] columns, double squares) = search.Fit(size, slopes);
        long degrees = whole.Dimensions - size, coefficients = whole.Rows - degrees;
        double known = degrees > 0 ? Math.Max(squares, search.RoundingSquares) : double.NaN;
        return new(whole.Predictors, columns, whole.Intercept(slopes), Array.ConvertAll(columns, column => slopes[column]))
        {
            ResidualSumOfSquares = squares,
            AdjustedRSquared = 1 - (known / degrees / (search.TotalSquares / whole.Dimensions)),
            Cp = (known / fullVariance) - whole.Rows + (2 * coefficients),
            Aic = criteria.Penalized(known, coefficients, 2),
            Bic = criteria.Penalized(known, coefficients, Math.Log(whole.Rows)),
        };
    }
}
