namespace Lariat;

/// <summary>The cross-validated loss of each candidate (a lambda, a size, a formula), from the simplest to the most complex.</summary>
public sealed class ValidationCurve
{
    // A loss is clearly falling if halving λ took off more than one standard error, and more than this share of it.
    private const double ClearFall = 0.01;

    private readonly double[] _mean;
    private readonly double[] _standardError;

    internal ValidationCurve(FoldScores scores)
        : this(scores.Measure, scores.Splits, scores.Mean.ToArray(), scores.StandardError.ToArray(), scores.Best, scores.WithinOneStandardError)
    {
        scores.RequireChoice();
        Converged = scores.Converged;
    }

    internal ValidationCurve(Measure measure, int splits, double[] mean, double[] standardError, int best, int withinOneStandardError) =>
        (Measure, Splits, _mean, _standardError, Best, WithinOneStandardError) = (measure, splits, mean, standardError, best, withinOneStandardError);

    /// <summary>The loss that was measured.</summary>
    public Measure Measure { get; }

    /// <summary>The number of test sets, over all repeats.</summary>
    public int Splits { get; }

    /// <summary>The weighted mean loss over held-out rows.</summary>
    public ReadOnlySpan<double> Mean => _mean;

    /// <summary>√(Σ Wₖ(meanₖ − mean)² / ΣWₖ / (K − 1)) over folds of weight Wₖ, where K is the number of folds in one repeat.</summary>
    public ReadOnlySpan<double> StandardError => _standardError;

    /// <summary>The index of the first candidate with the best mean.</summary>
    public int Best { get; }

    /// <summary>The index of the simplest candidate within one standard error of the best.</summary>
    public int WithinOneStandardError { get; }

    /// <summary>
    /// Whether the best mean is finite and the fit to every training set met its tolerance. A predictor of the caller's own is taken to have.
    /// </summary>
    public bool Converged
    {
        get => field && double.IsFinite(_mean[Best]);
        private set;
    } = true;

    /// <summary>Whether the best candidate is the smallest of a grid of λ and the loss is still clearly improving there.</summary>
    /// <param name="lambdas">Each candidate's λ.</param>
    /// <exception cref="ArgumentException">There is not one λ for each candidate.</exception>
    public bool IsImprovingAtEnd(ReadOnlySpan<double> lambdas)
    {
        Guard.Size(lambdas.Length, _mean.Length);
        int earlier = Best;
        double last = lambdas[Best];
        for (int c = 0; c < lambdas.Length; c++)
        {
            if (lambdas[c] < last) return false;

            // The point to compare with is the nearest at twice the last λ or more, or failing that the largest.
            bool isBetter = lambdas[earlier] < 2 * last ? lambdas[c] > lambdas[earlier] : lambdas[c] >= 2 * last && lambdas[c] < lambdas[earlier];
            if (isBetter) earlier = c;
        }

        double gain = FoldScores.Sign(Measure) * (_mean[earlier] - _mean[Best]);
        return last > 0 && gain > ClearFall * Math.Abs(_mean[Best]) && !(gain <= _standardError[Best]);
    }

    /// <summary>Picks the best candidate and the simplest near it, from means that were worked out elsewhere.</summary>
    /// <param name="like">A curve of the same measure and splits.</param>
    /// <param name="mean">Each candidate's mean.</param>
    /// <param name="standardError">Its standard error.</param>
    /// <param name="complexity">Orders the candidates, given their index.</param>
    internal static ValidationCurve Choose(ValidationCurve like, double[] mean, double[] standardError, Func<int, double> complexity)
    {
        int[] order = [.. Enumerable.Range(0, mean.Length).OrderBy(complexity)];
        (int best, int simplest) = FoldScores.Choose(like.Measure, Array.ConvertAll(order, c => mean[c]), Array.ConvertAll(order, c => standardError[c]));
        Check.That(mean.Length == 1 || double.IsFinite(mean[order[best]]), "folds",
            $"The held-out loss is not finite for any candidate, so none can be chosen. Look for a far row in the data.");
        return new(like.Measure, like.Splits, mean, standardError, order[best], order[simplest]);
    }

    /// <summary>For whoever makes the curve, before anyone else sees it.</summary>
    internal ValidationCurve Marked(bool converged)
    {
        Converged = converged;
        return this;
    }
}
