namespace Lariat;

/// <summary>Partial least squares and principal components regression, for every number of components. The data are never written to.</summary>
public static class ComponentRegression
{
    /// <summary>Fits the regressions on 1, 2, … components.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response.</param>
    /// <param name="options">The method and the number of components; by default PLS on scaled predictors, up to their rank.</param>
    /// <param name="weights">Each row's weight; 1 if left out.</param>
    /// <param name="offset">A known part of each row's response; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid, or there are more components than the rank.</exception>
    public static ComponentPath Fit(
        MatrixView x, ReadOnlySpan<double> y, ComponentRegressionOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default) =>
        FromRows(x, y, null, options ?? new(), weights, offset);

    /// <summary>Fits the regressions, then finds the scales and the components afresh in every training set and scores its test rows.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response.</param>
    /// <param name="folds">How to split the rows.</param>
    /// <param name="options">The method and the number of components; by default PLS on scaled predictors, up to their rank.</param>
    /// <param name="weights">Each row's weight; 1 if left out.</param>
    /// <param name="offset">A known part of each row's response; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid, or there are more components than the rank.</exception>
    public static ComponentPath CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, ComponentRegressionOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default) =>
        FromRows(x, y, folds ?? throw new ArgumentNullException(nameof(folds)), options ?? new(), weights, offset);

    /// <summary>Fits to all the rows that the moments summarise.</summary>
    /// <exception cref="ArgumentException">The moments hold no rows, or the options are not valid for them.</exception>
    public static ComponentPath Fit(FoldMoments moments, ComponentRegressionOptions? options = null) => FromMoments(moments, validate: false, options ?? new());

    /// <summary>Fits, and cross-validates by squared error over the folds of the moments.</summary>
    /// <exception cref="ArgumentException">Fewer than two folds hold rows, or the options are not valid for moments.</exception>
    public static ComponentPath CrossValidate(FoldMoments moments, ComponentRegressionOptions? options = null) =>
        FromMoments(moments, validate: true, options ?? new());

    private static unsafe ComponentPath FromRows(
        MatrixView x, ReadOnlySpan<double> y, Folds? folds, ComponentRegressionOptions options, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset)
    {
        fixed (double* origin = x) return FromRows(new(ColumnMatrix.Over(origin, x), y, weights, offset), folds, options);
    }

    /// <summary>Cross-validates if there are folds.</summary>
    internal static ComponentPath FromRows(Observations rows, Folds? folds, ComponentRegressionOptions options)
    {
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        return Run(new(rows, folds, options.Intercept, workspace), folds is not null, options, workspace);
    }

    private static ComponentPath FromMoments(FoldMoments moments, bool validate, ComponentRegressionOptions options)
    {
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        return Run(new(moments, options.Intercept, workspace), validate, options, workspace);
    }

    private static ComponentPath Run(in RootData data, bool validate, ComponentRegressionOptions options, Workspace workspace)
    {
        Check.That(Enum.IsDefined(options.Method), nameof(options), $"{options.Method} is not a method.");
        Check.That(!(options.Components < 1), nameof(options), $"Components is {options.Components}, but must be at least 1.");
        if (validate) data.Validation.CheckSuits(options.Measure);
        ComponentPath path = FitWhole(data.Whole, options, workspace);
        return !validate ? path : path.With(data.CrossValidate(path.Components, options.Measure, (training, slopes, own) =>
        {
            double[]? factors = options.Standardize ? training.Standardize(training.Weight) : null;
            Spectrum? spectrum = options.Method == ComponentMethod.PrincipalComponents ? new(training, slopes.Columns, own) : null;
            Regress(training, spectrum, factors, slopes, own.Zeros(slopes.Columns), own.Zeros(slopes.Columns), own);
        }, options.Progress, workspace));
    }

    private static ComponentPath FitWhole(CrossRoot whole, ComponentRegressionOptions options, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        double[]? factors = options.Standardize ? whole.Standardize(whole.Weight) : null;
        int[] constant = whole.ConstantColumns();
        bool isPls = options.Method == ComponentMethod.PartialLeastSquares;
        Spectrum? spectrum = isPls && whole.IsWellConditioned ? null : new(whole, options.Components ?? int.MaxValue, workspace);
        int rank = spectrum?.Count ?? (whole.Predictors - constant.Length), count = Math.Min(options.Components ?? rank, rank);
        Check.That(rank > 0, "x", $"Every predictor is constant.");
        Check.That(options.StopsAtRank || !(options.Components > rank), nameof(options),
            $"{options.Components} components are more than the rank of the predictors, which is {rank}.");

        MatrixSpan slopes = workspace.Matrix(whole.Predictors, count);
        double[] ofPredictors = new double[count], ofResponse = new double[count], squares = new double[whole.Predictors + 1];
        slopes.Clear();
        Regress(whole, isPls ? null : spectrum, factors, slopes, ofPredictors, ofResponse, workspace);
        RowSquares.Of(whole.Root, squares);
        Accumulate(ofPredictors, Vectors.Sum(squares.AsSpan(..^1)));
        Accumulate(ofResponse, squares[^1]);
        var models = new LinearModel[count];
        for (int k = 0; k < count; k++) models[k] = new(whole.Intercept(slopes.Column(k)), slopes.Column(k));
        return new(options.Method, models, ofPredictors, ofResponse, null) { ConstantColumns = constant.AsReadOnly() };
    }

    /// <summary>
    /// Fills in the slopes for each number of components, by PCR if there is a spectrum, and the squares that each component explains.
    /// Components beyond what the rows hold add nothing.
    /// </summary>
    private static void Regress(
        CrossRoot data, Spectrum? spectrum, double[]? factors, MatrixSpan slopes, Span<double> ofPredictors, Span<double> ofResponse, Workspace workspace)
    {
        if (spectrum is null)
        {
            PartialLeastSquares.Steps(data, slopes, ofPredictors, ofResponse, workspace);
        }
        else
        {
            double[] projections = spectrum.ProjectResponse(out _);
            spectrum.Directions(0, slopes.Slice(0, 0, slopes.Rows, spectrum.Count), workspace);
            for (int k = 0; k < spectrum.Count; k++)
            {
                Vectors.Scale(projections[k] / spectrum.Values[k], slopes.Column(k));
                (ofPredictors[k], ofResponse[k]) = (spectrum.Values[k] * spectrum.Values[k], projections[k] * projections[k]);
            }
        }

        for (int k = 0; k < slopes.Columns; k++)
        {
            if (factors is not null) Vectors.Multiply(slopes.Column(k), factors, slopes.Column(k));
            if (k > 0) Vectors.AddScaled(1, slopes.Column(k - 1), slopes.Column(k));
        }
    }

    private static void Accumulate(Span<double> parts, double total)
    {
        double sum = 0;
        foreach (ref double part in parts) part = Math.Min((sum += part) / total, 1);
    }
}
