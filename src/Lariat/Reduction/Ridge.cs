namespace Lariat;

/// <summary>Ridge regression in closed form: one decomposition serves every λ. <see cref="RidgeOptions"/> gives the objective.</summary>
public static class Ridge
{
    /// <summary>Fits at each λ, with standard errors, GCV and leave-one-out. With dependent columns, λ = 0 gives the limit from above.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response.</param>
    /// <param name="options">The values of λ; by default a grid made from the data.</param>
    /// <param name="weights">Each row's weight; 1 if left out.</param>
    /// <param name="offset">A known part of each row's response; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid; the message names the place.</exception>
    public static RidgePath Fit(
        MatrixView x, ReadOnlySpan<double> y, RidgeOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default) =>
        FromRows(x, y, null, options ?? new(), weights, offset);

    /// <summary>Fits at each λ, then scales and fits every training set at the same values and scores its test rows.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response.</param>
    /// <param name="folds">How to split the rows.</param>
    /// <param name="options">The values of λ and the measure; by default a grid made from the data, and the squared error.</param>
    /// <param name="weights">Each row's weight; 1 if left out.</param>
    /// <param name="offset">A known part of each row's response; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid; the message names the place.</exception>
    public static RidgePath CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, RidgeOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default) =>
        FromRows(x, y, folds ?? throw new ArgumentNullException(nameof(folds)), options ?? new(), weights, offset);

    /// <summary>Fits to all the rows that the moments summarise. Leave-one-out needs the rows, and is NaN.</summary>
    /// <exception cref="ArgumentException">The moments hold no rows, or the options are not valid for them.</exception>
    public static RidgePath Fit(FoldMoments moments, RidgeOptions? options = null) => FromMoments(moments, validate: false, options ?? new());

    /// <summary>Fits, and cross-validates by squared error over the folds of the moments.</summary>
    /// <exception cref="ArgumentException">Fewer than two folds hold rows, or the options are not valid for moments.</exception>
    public static RidgePath CrossValidate(FoldMoments moments, RidgeOptions? options = null) => FromMoments(moments, validate: true, options ?? new());

    /// <summary>The bias, variance and mean squared error at each λ, were the response drawn again and again at these predictors.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="coefficients">The true coefficients, in the data's units.</param>
    /// <param name="sigma">The standard deviation of the noise in a row of weight 1.</param>
    /// <param name="options">The values of λ; by default a grid made from the data.</param>
    /// <param name="weights">Each row's weight; 1 if left out.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid; the message names the place.</exception>
    public static unsafe IReadOnlyList<RidgeRisk> Risk(
        MatrixView x, ReadOnlySpan<double> coefficients, double sigma, RidgeOptions? options = null, ReadOnlySpan<double> weights = default)
    {
        options ??= new();
        Guard.Size(coefficients.Length, x.Columns);
        Check.Finite(coefficients);
        Check.That(sigma is >= 0 and < double.PositiveInfinity, nameof(sigma), $"sigma is {sigma}, but must be finite and not negative.");
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        CrossRoot data;
        fixed (double* origin = x) data = RootData.OfPredictors(ColumnMatrix.Over(origin, x), weights, options.Intercept, workspace);

        // The estimate is linear in the response, so its mean is the fit to a response without noise.
        for (int d = 0; d < data.Root.Columns; d++) data.Root[x.Columns, d] = Vectors.Dot(data.X.Column(d), coefficients);
        var system = new RidgeSystem(data, options.Standardize, workspace);
        double[] lambdas = Lambdas(options, system);
        MatrixSpan means = workspace.Matrix(x.Columns, lambdas.Length);
        system.Slopes(lambdas, means);
        double[][] variances = system.UnitVariances(lambdas);
        var risks = new RidgeRisk[lambdas.Length];
        for (int point = 0; point < risks.Length; point++)
        {
            Vectors.AddScaled(-1, coefficients, means.Column(point));
            Vectors.Scale(sigma * sigma, variances[point]);
            risks[point] = new(lambdas[point], means.Column(point).ToArray(), variances[point]);
        }

        return risks.AsReadOnly();
    }

    private static unsafe RidgePath FromRows(
        MatrixView x, ReadOnlySpan<double> y, Folds? folds, RidgeOptions options, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset)
    {
        fixed (double* origin = x) return FromRows(new(ColumnMatrix.Over(origin, x), y, weights, offset), folds, options);
    }

    /// <summary>Cross-validates if there are folds.</summary>
    internal static RidgePath FromRows(Observations rows, Folds? folds, RidgeOptions options)
    {
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        return Run(new(rows, folds, options.Intercept, workspace), folds is not null, options, workspace);
    }

    private static RidgePath FromMoments(FoldMoments moments, bool validate, RidgeOptions options)
    {
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        return Run(new(moments, options.Intercept, workspace), validate, options, workspace);
    }

    private static RidgePath Run(in RootData data, bool validate, RidgeOptions options, Workspace workspace)
    {
        if (validate) data.Validation.CheckSuits(options.Measure);
        var system = new RidgeSystem(data.Whole, options.Standardize, workspace);
        double[] lambdas = Lambdas(options, system);
        RidgePath path = Describe(data, system, lambdas, workspace);
        return !validate ? path : path.With(data.CrossValidate(lambdas.Length, options.Measure,
            (training, slopes, own) => new RidgeSystem(training, options.Standardize, own).Slopes(lambdas, slopes), options.Progress, workspace));
    }

    private static RidgePath Describe(in RootData data, RidgeSystem system, double[] lambdas, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan slopes = workspace.Matrix(data.Whole.Predictors, lambdas.Length);
        system.Slopes(lambdas, slopes);
        double[][] errors = system.UnitVariances(lambdas);
        double[]? leftOut = !data.Data.IsEmpty ? RidgeLeaveOneOut.Losses(system, data.Data, lambdas, workspace) : null;
        var points = new RidgePoint[lambdas.Length];
        var models = new LinearModel[lambdas.Length];
        for (int point = 0; point < points.Length; point++)
        {
            points[point] = system.Point(lambdas[point]) with { LeaveOneOut = leftOut?[point] ?? double.NaN };
            models[point] = new(data.Whole.Intercept(slopes.Column(point)), slopes.Column(point));
            Vectors.SquareRoot(errors[point], errors[point]);
            Vectors.Scale(points[point].Sigma, errors[point]);
        }

        return new(points, models, errors, null) { ConstantColumns = data.Whole.ConstantColumns().AsReadOnly() };
    }

    private static double[] Lambdas(RidgeOptions options, RidgeSystem system)
    {
        const int Count = 100;
        ReadOnlySpan<double> values = system.Spectrum.Values;
        Check.That(!values.IsEmpty, "x", $"Every predictor is constant.");
        if (options.Lambdas is null)
        {
            double first = 100 * values[0] * values[0], last = 1e-3 * values[^1] * values[^1];
            return [.. Enumerable.Range(0, Count).Select(point => first * Math.Pow(last / first, point / (Count - 1.0)))];
        }

        Check.That(options.Lambdas.Count > 0, nameof(options), $"The list of lambdas is empty.");
        foreach (double lambda in options.Lambdas)
            Check.That(lambda is >= 0 and < double.PositiveInfinity, nameof(options), $"A lambda is {lambda}, but must be finite and not negative.");
        return [.. options.Lambdas];
    }
}
