namespace Lariat;

/// <summary>M-estimators, least trimmed squares and least median of squares. The data are never written to; a fit works on one copy of them.</summary>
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
        fixed (double* origin = x) return Fit(new(ColumnMatrix.Over(origin, x), y, weights, offset), options ?? new());
    }

    internal static RobustFit Fit(Observations data, RobustOptions options)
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
            _ => new TrimmedSearch(design, options, workspace).Solve(),
        };
        options.Progress?.Report(1);
        if (double.IsNaN(solution.RelativeDeviation)) return new(options.Method, design.ToModel(solution.Coefficients), solution, design);

        var root = new Matrix(design.Columns, design.Columns);
        for (int j = 0; j < design.Columns; j++) root[j, j] = solution.RelativeDeviation / design.ResidualUnit;
        Triangular.SolveUpper(design.Factor!.View.Transpose(), root, workspace);
        return new(options.Method, design.ToModel(solution.Coefficients, root, solution.Scale * design.ResidualUnit, workspace), solution, design);
    }

    private static RobustSolution Estimate<TInfluence>(ScaledDesign design, TInfluence influence, RobustOptions options, Workspace workspace)
        where TInfluence : struct, IInfluence
    {
        double[] start = options.Start == RobustStart.Trimmed
            ? new TrimmedSearch(design, options with { Progress = null }, workspace).Solve().Coefficients
            : design.LeastSquares(workspace);
        return new MEstimator<TInfluence>(design, influence, options, workspace).Solve(start);
    }
}
