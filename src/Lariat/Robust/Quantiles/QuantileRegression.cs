namespace Lariat;

/// <summary>
/// Quantile regression and least absolute deviations, plain or penalised, solved exactly; <see cref="QuantileOptions"/> gives the objective.
/// The data are never written to; a fit works on one copy of them.
/// </summary>
public static class QuantileRegression
{
    /// <summary>Fits each quantile, at each λ if there is a penalty. Without one, a column that depends on earlier ones is left out.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response.</param>
    /// <param name="options">The quantiles and the penalty; by default the median, with none.</param>
    /// <param name="weights">What each row's loss is multiplied by; 1 if left out.</param>
    /// <param name="offset">A known part of each row's quantile; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid or, without a penalty, the rows are too few.</exception>
    public static unsafe QuantileSet Fit(
        MatrixView x, ReadOnlySpan<double> y, QuantileOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return FitRows(new(ColumnMatrix.Over(origin, x), y, weights, offset), options ?? new());
    }

    internal static QuantileSet FitRows(Observations data, QuantileOptions options)
    {
        options.Validate();
        Check.That(options.Penalty is not { Alphas.Count: > 1 }, nameof(options), $"Choosing among several values of alpha needs cross-validation.");
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        var design = new ScaledDesign(data, options.Intercept, rootWeights: false, workspace);
        if (options.Penalty is null) design.Condition(spareRows: 0, workspace);
        var solver = new QuantileSolver(design, workspace);
        PenalizedQuantile? penalized = options.Penalty is null ? null : new(design, solver, options.Penalty, workspace);

        double total = (double)options.Taus.Count * (options.Penalty?.Lambdas?.Count ?? options.Penalty?.LambdaCount ?? 1);
        List<QuantileModel> fits = [];
        foreach (QuantileModel fit in options.Taus.SelectMany(tau =>
            penalized?.Fit(tau) ?? [new PlainQuantile(design, solver, workspace).Fit(tau, options.StandardErrors)]))
        {
            fits.Add(fit);
            options.Progress?.Report(fits.Count / total);
        }

        return new([.. fits], options.Taus.Count, penalized is not null, [], foldsConverged: true);
    }

    /// <summary>Fits as <see cref="Fit"/> does, then fits every training set on the same grid and scores its test rows, for each quantile.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response.</param>
    /// <param name="folds">How to split the rows.</param>
    /// <param name="options">The quantiles, the penalty and the measure.</param>
    /// <param name="weights">What each row's loss is multiplied by; 1 if left out.</param>
    /// <param name="offset">A known part of each row's quantile; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid, or a fit to some fold refused its rows.</exception>
    public static unsafe QuantileSet CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, QuantileOptions? options = null,
        ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return CrossValidateRows(new(ColumnMatrix.Over(origin, x), y, weights, offset), folds, options ?? new());
    }

    internal static QuantileSet CrossValidateRows(Observations data, Folds folds, QuantileOptions options)
    {
        (ColumnMatrix x, double[] y, double[] weights, double[] offset) = (data.X, data.Y.ToArray(), data.Weights.ToArray(), data.Offset.ToArray());
        return CrossValidate(options, own => FitRows(new(x, y, weights, offset), own), (own, scoring) =>
            MaskedFit.CrossValidate(new(x, y, weights, offset), folds, scoring, training =>
            {
                QuantileSet fits = FitRows(training, own.InFold());
                return (fits.Path(0).ToArray(), fits.Converged);
            }));
    }

    internal static QuantileSet CrossValidate(
        QuantileOptions options, Func<QuantileOptions, QuantileSet> fitAll, Func<QuantileOptions, ValidationOptions, ValidationCurve> runFolds)
    {
        options.Validate();
        QuantilePenalty?[] penalties = options.Penalty is { } given
            ? [.. given.Alphas.Select(alpha => given with { Alpha = alpha, AlphaGrid = null })] : [null];
        bool converged = true;
        (int done, double share) = (0, 1.0 / (options.Taus.Count * penalties.Length));
        (QuantileModel[] Path, ValidationCurve Curve)[] best =
            [.. options.Taus.Select(tau => penalties.Select(penalty => Validate(tau, penalty)).MinBy(result => result.Curve.Mean[result.Curve.Best]))];
        return new([.. best.SelectMany(result => result.Path)], best.Length, options.Penalty is not null, [.. best.Select(result => result.Curve)], converged);

        (QuantileModel[] Path, ValidationCurve Curve) Validate(double tau, QuantilePenalty? penalty)
        {
            QuantileOptions own = options with { Taus = [tau], Penalty = penalty, Progress = null };
            QuantileModel[] path = fitAll(own).Path(0).ToArray();
            QuantilePenalty? onGrid = penalty is null ? null : penalty with { Lambdas = Array.ConvertAll(path, fit => fit.Lambda) };
            ValidationCurve curve = runFolds(
                own with { Penalty = onGrid, StandardErrors = false },
                ValidationOptions.Like(options) with
                {
                    Progress = options.Progress.Part(done++ * share, share),
                    Measure = options.Measure,
                    Candidates = path.Length,
                    Loss = options.Measure == Measure.Deviance ? (actual, predicted) => (actual - predicted) * (actual < predicted ? tau - 1 : tau) : null,
                });
            converged &= curve.Converged;
            return (path, curve);
        }
    }
}
