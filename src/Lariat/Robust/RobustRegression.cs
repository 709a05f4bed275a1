namespace Lariat;

/// <summary>M- and MM-estimators, least trimmed squares and least median of squares. The data are never written to; a fit works on one copy.</summary>
public static class RobustRegression
{
    /// <summary>Fits a line that outliers have limited say in. A column that depends on earlier ones is left out.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response.</param>
    /// <param name="options">The method; by default Huber's M-estimator.</param>
    /// <param name="weights">Each row's inverse variance, up to a factor, so that its residual counts √weight times; a row of weight 0 is left out.</param>
    /// <param name="offset">A known part of each row's response; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid, or there are too few rows.</exception>
    public static unsafe RobustFit Fit(
        MatrixView x, ReadOnlySpan<double> y, RobustOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return FitRows(new(ColumnMatrix.Over(origin, x), y, weights, offset), options ?? new());
    }

    /// <summary>Fits every training set as <see cref="Fit"/> does, and scores its test rows.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response.</param>
    /// <param name="folds">How to split the rows.</param>
    /// <param name="options">The method and the measure. Outliers among the test rows sway the absolute error less than the default squared one.</param>
    /// <param name="weights">Each row's inverse variance, up to a factor, which also weighs its loss; 1 if left out.</param>
    /// <param name="offset">A known part of each row's response; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid, or a fit to some fold refused its rows.</exception>
    public static unsafe ValidationCurve CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, RobustOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return CrossValidateRows(new(ColumnMatrix.Over(origin, x), y, weights, offset), folds, options ?? new());
    }

    internal static ValidationCurve CrossValidateRows(Observations data, Folds folds, RobustOptions options)
    {
        options.Validate();
        return MaskedFit.CrossValidate(data, folds, ValidationOptions.Like(options) with { Measure = options.Measure }, training =>
        {
            RobustFit fit = FitRows(training, options.InFold());
            return ([fit.Model], fit.Converged);
        });
    }

    internal static RobustFit FitRows(Observations data, RobustOptions options)
    {
        double[] tuning = options.Validate();
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        var design = new ScaledDesign(data, options.Intercept, rootWeights: true, workspace);
        design.Condition(spareRows: 1, workspace);
        RobustSolution solution = options.Method switch
        {
            RobustMethod.Huber => Estimate(design, new HuberInfluence(tuning[0]), options, workspace),
            RobustMethod.Hampel => Estimate(design, new HampelInfluence(tuning[0], tuning[1], tuning[2]), options, workspace),
            RobustMethod.Bisquare => Estimate(design, new BisquareInfluence(tuning[0]), options, workspace),
            RobustMethod.MM => new MmEstimator(design, tuning[0], options, workspace).Solve(),
            _ => new TrimmedSearch(design, options, workspace).Solve(),
        };
        options.Progress?.Report(1);
        if (solution.RelativeRoot is not { } root) return new(options.Method, design.ToModel(solution.Coefficients), solution, design);
        Vectors.Scale(1 / design.ResidualUnit, root.Data);
        return new(options.Method, design.ToModel(solution.Coefficients, root, solution.Scale * design.ResidualUnit, workspace), solution, design);
    }

    private static RobustSolution Estimate<TInfluence>(ScaledDesign design, TInfluence influence, RobustOptions options, Workspace workspace)
        where TInfluence : struct, IInfluence
    {
        double[] start = options.Start == RobustStart.Trimmed
            ? new TrimmedSearch(design, options with { Progress = null }, workspace).Solve().Coefficients
            : design.LeastSquares(workspace);
        var estimator = new MEstimator<TInfluence>(design, influence, options, workspace);
        RobustSolution solution = estimator.Solve(start);
        if (solution.Scale == 0) return solution;
        double deviation = estimator.RelativeDeviation(solution.Scale);
        return double.IsNaN(deviation) ? solution : solution with { RelativeRoot = design.InverseRoot(deviation, workspace) };
    }
}
