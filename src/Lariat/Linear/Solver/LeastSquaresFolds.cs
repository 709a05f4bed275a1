namespace Lariat;

/// <summary>Least squares in each fold from one pass over the rows: by the fold's moments, or for leave-one-out by the leverages.</summary>
internal readonly struct LeastSquaresFolds(LeastSquaresOptions options) : IMomentFit
{
    // Beyond this, dividing by 1 − h loses too many digits, and the row is left out in earnest.
    private const double MostLeverage = 1 - 1e-4;

    private readonly Pool<LinearEstimate> _estimates = new(() => new());

    public static ValidationCurve OfRows(Observations given, Folds folds, LeastSquaresOptions options)
    {
        ArgumentNullException.ThrowIfNull(folds);
        given.Validate();
        HeldOutRows.CheckSuits(options.Measure, Likelihood.Gaussian);
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        if (folds.Scheme == FoldScheme.LeaveOneOut) return LeavingOneOut(new(given.X, given.LessOffset(workspace), given.Weights, []), options, workspace);
        (FoldPlan plan, SplitMoments moments) = (new(), new());
        var data = WeightedRows.From(given, workspace);
        plan.Arrange(folds, given.Y, Likelihood.Gaussian, workspace);
        LinearEstimate.CheckDetermined(data, given.WeightedRows, options, workspace);
        moments.Load(data, plan, workspace);
        return new MomentValidation(data, given.Weights, plan, moments).Run(new LeastSquaresFolds(options), 1, options.Measure, options.Progress, workspace);
    }

    public static ValidationCurve OfMoments(FoldMoments folds, LeastSquaresOptions options)
    {
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        var moments = new SplitMoments();
        moments.Load(folds, workspace);
        var validation = new MomentValidation(default, [], null, moments);
        validation.CheckSuits(options.Measure);
        return validation.Run(new LeastSquaresFolds(options), 1, options.Measure, options.Progress, workspace);
    }

    public (bool Converged, bool MomentsSuffice) Fit(in TrainingSet training, in LinearCandidates candidates, Workspace workspace)
    {
        LinearEstimate estimate = _estimates.Borrow();
        Moments moments = training.Moments!;
        if (training.Data.IsEmpty)
        {
            MomentFit.Solve(estimate, moments, options.Intercept, workspace);
        }
        else
        {
            ReadOnlySpan<int> rows = training.Rows(workspace);
            bool isShort = moments.Rows < moments.Predictors + (options.Intercept ? 1 : 0);
            Check.That(!isShort || !RowRank.IsFull(training.Data, rows, options.Intercept, options.RankTolerance, workspace), "folds",
                $"Fold {training.Split + 1} has fewer training rows ({moments.Rows:N0}) than columns; use other folds or fewer terms.");
            estimate.Reset(Likelihood.Gaussian, moments.Rows, moments.Predictors, options.Intercept);
            estimate.Factor.Set(moments, training.Data, rows, options.RankTolerance, workspace);
            estimate.Factor.Solve(estimate.Solution);
        }

        KeptColumns z = estimate.Factor.Columns;
        z.Shifts.CopyTo(candidates.Centres);
        candidates.Levels[0] = z.Lead > 0 ? estimate.Solution[0] : 0;
        for (int k = 0; k < z.Kept.Length; k++) candidates.Slopes[z.Kept[k], 0] = estimate.Solution[z.Lead + k];
        _estimates.Return(estimate);

        // A nearly perfect fit would lose its residuals in the moments' rounding.
        return (true, MomentsSuffice: false);
    }

    private static ValidationCurve LeavingOneOut(Observations data, LeastSquaresOptions options, Workspace workspace)
    {
        Span<double> errors = workspace.Doubles(data.X.Rows);
        var solver = new LeastSquaresSolver(options with { LeaveOneOut = false, Progress = null });
        using (solver.Lend())
        {
            solver.Fit(data.X, data.Y, data.Weights);
            solver.LeaveOneOutErrors(data.X, data.Y, data.Weights, MostLeverage, errors);
        }

        LeastSquaresOptions inFold = options.InFold() with { LeaveOneOut = false };
        var refit = new MaskedFit(data, rows =>
        {
            LinearFit fit = LeastSquares.Fit(rows.X, rows.Y, inFold, rows.Weights);
            return ([fit.Model], fit.Converged);
        });
        ValidationOptions scoring = ValidationOptions.Like(options) with { Measure = options.Measure };
        return RefitValidation.Run(new KnownErrors(data.Y, errors, refit), data.Y, data.Weights, Folds.LeaveOneOut, scoring);
    }

    private readonly ref struct KnownErrors(ReadOnlySpan<double> y, ReadOnlySpan<double> errors, MaskedFit refit) : IFoldFit
    {
        private readonly ReadOnlySpan<double> _y = y;
        private readonly ReadOnlySpan<double> _errors = errors;
        private readonly MaskedFit _refit = refit;

        public bool Fit(in Fold fold, Workspace workspace)
        {
            int row = fold.TestRows[0];
            if (!double.IsFinite(_errors[row])) return _refit.Fit(fold, workspace);
            fold.Score(0, MatrixView.FromColumn([_y[row] - _errors[row]]), workspace);
            return true;
        }
    }
}
