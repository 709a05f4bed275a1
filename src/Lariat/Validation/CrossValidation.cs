namespace Lariat;

/// <summary>Fits to the training rows and predicts the test rows. It is called from several threads at once if the options allow them.</summary>
/// <param name="trainingRows">The rows to fit to, in increasing order.</param>
/// <param name="testRows">The rows to predict, in increasing order.</param>
/// <param name="links">
/// Receives the predictions on the link scale, offsets included: one row for each test row, and one column for each candidate
/// (for a multinomial response, each candidate's classes side by side).
/// </param>
public delegate void FoldPredictor(ReadOnlySpan<int> trainingRows, ReadOnlySpan<int> testRows, MatrixSpan links);

/// <summary>How <see cref="CrossValidation.Run"/> scores predictions.</summary>
public sealed record ValidationOptions : FitOptions
{
    /// <summary>The family of the response.</summary>
    public Family Family { get; init; }

    /// <summary>The loss.</summary>
    public Measure Measure { get; init; }

    /// <summary>The number of models compared, ordered from the simplest to the most complex.</summary>
    public int Candidates { get; init; } = 1;

    /// <summary>A loss of the response and the link, to use in place of <see cref="Measure"/>. It is not for a multinomial response.</summary>
    public Func<double, double, double>? Loss { get; init; }

    /// <summary>Runs with the threads, the cancellation and the progress of a fit's options.</summary>
    internal static ValidationOptions Like(FitOptions options) =>
        new() { Threads = options.Threads, Cancellation = options.Cancellation, Progress = options.Progress };
}

/// <summary>Cross-validation of any model.</summary>
public static class CrossValidation
{
    /// <summary>Scores a predictor on every split, with the splits run in parallel. The result does not depend on the threads.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the measure are not valid, or a fit to some fold refused its rows.</exception>
    public static ValidationCurve Run(
        ReadOnlySpan<double> y, Folds folds, FoldPredictor predictor, ValidationOptions? options = null, ReadOnlySpan<double> weights = default)
    {
        ArgumentNullException.ThrowIfNull(predictor);
        options ??= new();
        Check.Observations(y.Length, y, weights);
        Check.That(options.Candidates >= 1, nameof(options), $"Candidates is {options.Candidates}, but must be at least 1.");
        Check.That(options.Loss is null || options.Family != Family.Multinomial, nameof(options), $"A loss of one link cannot score several classes.");
        HeldOutRows.CheckSuits(options.Measure, options.Family);
        int classes = Check.Response(options.Family, y);
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        var plan = new FoldPlan();
        var scores = new FoldScores();
        plan.Arrange(folds, y, options.Family, workspace);
        scores.Reset(plan.Splits, options.Candidates, options.Measure);
        var job = new SplitJob(y, weights, classes, plan, predictor, options, scores);
        workspace.Run(plan.Splits, ref job);
        scores.Summarize(plan.Repeats);
        return new(scores);
    }

    private ref struct SplitJob(
        ReadOnlySpan<double> y, ReadOnlySpan<double> weights, int classes, FoldPlan plan, FoldPredictor predictor,
            ValidationOptions options, FoldScores scores) : IJob
    {
        private readonly ReadOnlySpan<double> _y = y;
        private readonly ReadOnlySpan<double> _weights = weights;
        private int _done;

        public void Run(int piece, Workspace workspace)
        {
            ReadOnlySpan<int> test = plan.TestRows(piece);
            MatrixSpan links = workspace.Matrix(test.Length, options.Candidates * classes);
            links.Clear();
            try
            {
                predictor(plan.TrainingRows(piece, workspace), test, links);
            }
            catch (ArgumentException refusal)
            {
                throw new ArgumentException($"In fold {piece + 1}: {refusal.Message}", refusal);
            }

            var heldOut = new HeldOutRows(test, _y, _weights, workspace);
            scores.Weight(piece) = heldOut.Weight;
            for (int c = 0; c < options.Candidates; c++)
            {
                scores.TotalLosses(piece)[c] = options.Loss is { } loss
                    ? heldOut.TotalLoss(loss, links.Column(c))
                    : heldOut.TotalLoss(options.Measure, options.Family, links.Slice(0, c * classes, test.Length, classes), workspace);
            }

            options.Progress?.Report((double)Interlocked.Increment(ref _done) / plan.Splits);
        }
    }
}
