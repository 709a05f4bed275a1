using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Cox's proportional hazards model without a penalty. The data are never written to or copied. For a penalty, see <see cref="ElasticNet"/>.</summary>
public static class Cox
{
    /// <summary>Fits rows. A column that depends on earlier ones is left out. Check <see cref="CoxFit.Converged"/> on the result.</summary>
    /// <param name="x">The predictors, one row an observation.</param>
    /// <param name="y">The times, the statuses and any strata.</param>
    /// <param name="options">The tolerance.</param>
    /// <param name="weights">Each row's weight; 1 if left out.</param>
    /// <param name="offset">A known part of each row's link; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid, or there are no events.</exception>
    public static unsafe CoxFit Fit(
        MatrixView x, SurvivalTimes y, CoxOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return Fit(ColumnMatrix.Over(origin, x), y, options, weights, offset);
    }

    /// <inheritdoc cref="Fit(MatrixView, SurvivalTimes, CoxOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public static CoxFit Fit(
        ColumnMatrix x, SurvivalTimes y, CoxOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        options ??= new();
        var data = Observations.Of(x, y, weights, offset);
        Check.Newton(options.Tolerance, options.MaxIterations);
        data.Validate();
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        var newton = new CoxNewton();
        ReadOnlySpan<double> allWeights = data.AllWeights(workspace);
        newton.Fit(x, ChosenColumns.All(x.Columns, [], workspace).Columns, EventTimes.Of(y, x.Rows, workspace), allWeights, offset, options, workspace);
        Check.That(newton.Kept.Length == x.Columns || x.Columns < data.WeightedRows || newton.Kept.Length < data.WeightedRows - 1, nameof(x),
            $"There are no more rows ({data.WeightedRows:N0}) than columns ({x.Columns:N0}), so the coefficients are not determined; use a penalised fit such as the lasso.");
        var fit = new CoxFit(newton, x.Columns, allWeights, workspace);
        options.Progress?.Report(1);
        return fit;
    }

    /// <summary>Fits every training set and scores its test rows. Random folds spread the events evenly.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid, or a training set has no events.</exception>
    public static unsafe ValidationCurve CrossValidate(
        MatrixView x, SurvivalTimes y, Folds folds, CoxOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return CrossValidate(ColumnMatrix.Over(origin, x), y, folds, options, weights, offset);
    }

    /// <inheritdoc cref="CrossValidate(MatrixView, SurvivalTimes, Folds, CoxOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public static ValidationCurve CrossValidate(
        ColumnMatrix x, SurvivalTimes y, Folds folds, CoxOptions? options = null, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        options ??= new();
        ValidationOptions scoring = ValidationOptions.Like(options) with { Family = Family.Cox, Survival = y, Measure = options.Measure };
        return MaskedFit.CrossValidate(Observations.Of(x, y, weights, offset), folds, scoring, training =>
        {
            CoxFit fit = Fit(training.X, y, options.InFold(), training.Weights, training.Offset);
            return ([fit.Model], fit.Converged);
        });
    }
}
