namespace Lariat;

/// <summary>Cross-validation of least squares from one pass over the rows: by each fold's moments, or for leave-one-out by the leverages.</summary>
internal static class LeastSquaresValidation
{
    // Beyond this, dividing by 1 − h loses too many digits, and the row is left out in earnest.
    private const double MostLeverage = 1 - 1e-4;

    public static ValidationCurve OfRows(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, LeastSquaresOptions options, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset)
    {
        Check.Observations(x.Rows, y, weights, offset);
        HeldOutRows.CheckSuits(options.Measure, Family.Gaussian);
        (Workspace workspace, FoldPlan plan, FoldScores scores, SplitMoments moments) = (options.NewWorkspace(), new(), new(), new());
        plan.Arrange(folds, y, Family.Gaussian, workspace);
        scores.Reset(plan.Splits, 1, options.Measure);
        var data = WeightedRows.From(x, LeastSquaresSolver.Less(y, offset, workspace), weights, workspace);
        Span<double> errors = workspace.Doubles(folds.Scheme == FoldScheme.LeaveOneOut ? x.Rows : 0);
        if (!errors.IsEmpty)
        {
            var solver = new LeastSquaresSolver(options with { LeaveOneOut = false, Progress = null });
            solver.Fit(x, data.Y, weights);
            solver.LeaveOneOutErrors(x, data.Y, weights, MostLeverage, errors);
        }

        if (errors.IsEmpty || Vectors.IndexOfNonFinite(errors) >= 0) moments.Load(data, plan, workspace);
        var job = new SplitJob(data, weights, errors, plan, moments, options, scores);
        workspace.Run(plan.Splits, ref job);
        scores.Summarize(plan.Repeats);
        return new(scores);
    }

    public static ValidationCurve OfMoments(FoldMoments folds, LeastSquaresOptions options)
    {
        (Workspace workspace, FoldScores scores, SplitMoments moments, LinearEstimate estimate) = (options.NewWorkspace(), new(), new(), new());
        moments.Load(folds, workspace);
        Check.That(moments.Splits >= 2, nameof(moments), $"Cross-validation needs rows in at least 2 folds, but the moments have {moments.Splits}.");
        Check.That(options.Measure is Measure.Deviance or Measure.MeanSquaredError, nameof(moments),
            $"Moments give the squared error of held-out rows, but not {options.Measure}.");
        scores.Reset(moments.Splits, 1, options.Measure);
        for (int split = 0; split < moments.Splits; split++)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            Moments test = moments.Split(split, default, estimate.Moments, new(), workspace);
            MomentFit.Solve(estimate, estimate.Moments, options.Intercept, workspace);
            estimate.Finish();
            test.SquaredErrors([estimate.Intercept], MatrixView.FromColumn(estimate.Coefficients), scores.TotalLosses(split), workspace);
            scores.Weight(split) = test.Weight;
        }

        scores.Summarize();
        return new(scores);
    }

    private ref struct SplitJob(
        WeightedRows data, ReadOnlySpan<double> weights, ReadOnlySpan<double> errors, FoldPlan plan, SplitMoments moments, LeastSquaresOptions options,
        FoldScores scores) : IJob
    {
        private readonly WeightedRows _data = data;
        private readonly ReadOnlySpan<double> _weights = weights;
        private readonly ReadOnlySpan<double> _errors = errors;
        private int _done;

        public void Run(int piece, Workspace workspace)
        {
            ReadOnlySpan<int> test = plan.TestRows(piece);
            MatrixSpan predictions = workspace.Matrix(test.Length, 1);
            if (!_errors.IsEmpty && double.IsFinite(_errors[piece])) predictions[0, 0] = _data.Y[piece] - _errors[piece];
            else Predict(piece, test, predictions.Column(0), workspace);
            var heldOut = new HeldOutRows(test, _data.Y, _weights, workspace);
            scores.Weight(piece) = heldOut.Weight;
            scores.TotalLosses(piece)[0] = heldOut.TotalLoss(options.Measure, Family.Gaussian, predictions, workspace);
            options.Progress?.Report((double)Interlocked.Increment(ref _done) / plan.Splits);
        }

        private readonly void Predict(int split, ReadOnlySpan<int> test, Span<double> predictions, Workspace workspace)
        {
            var estimate = new LinearEstimate();
            moments.Split(split, _data, estimate.Moments, new(), workspace);
            Check.That(estimate.Moments.Rows >= _data.X.Columns + (options.Intercept ? 1 : 0), "folds",
                $"Fold {split + 1} has fewer training rows ({estimate.Moments.Rows:N0}) than columns; use other folds or fewer terms.");
            estimate.Reset(Family.Gaussian, estimate.Moments.Rows, _data.X.Columns, options.Intercept);
            estimate.Factor.Set(estimate.Moments, _data, plan.TrainingRows(split, workspace), options.RankTolerance, workspace);
            estimate.Factor.Solve(estimate.Solution);
            ShiftedColumns z = estimate.Factor.Columns;
            predictions.Fill(z.Lead > 0 ? estimate.Solution[0] : 0);
            for (int k = 0; k < z.Kept.Length; k++)
            {
                (int column, double slope, double shift) = (z.Kept[k], estimate.Solution[z.Lead + k], z.Shifts[z.Kept[k]]);
                for (int i = 0; i < test.Length; i++) predictions[i] += slope * (_data.X.At(test[i], column) - shift);
            }
        }
    }
}
