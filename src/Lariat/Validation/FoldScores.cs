namespace Lariat;

/// <summary>The held-out loss of each candidate on each split, and their summary. The buffers are reused from one run to the next.</summary>
internal sealed class FoldScores
{
    private double[] _losses = [];
    private double[] _weights = [];
    private double[] _mean = [];
    private double[] _standardError = [];
    private volatile bool _converged;

    public int Splits { get; private set; }

    /// <summary>What scratch memory is sized by, so that a refit with a few more candidates does not grow it.</summary>
    public int MostCandidates { get; private set; }

    /// <summary>Whether every split's fit met its tolerance.</summary>
    public bool Converged => _converged;

    public int Candidates { get; private set; }

    public Measure Measure { get; private set; }

    public ReadOnlySpan<double> Mean => _mean.AsSpan(0, Candidates);

    public ReadOnlySpan<double> StandardError => _standardError.AsSpan(0, Candidates);

    public int Best { get; private set; }

    public int WithinOneStandardError { get; private set; }

    /// <summary>Whether some candidate has a finite mean.</summary>
    public bool HasBest => double.IsFinite(_mean[Best]);

    /// <summary>The best mean, signed so that smaller is better under every measure; infinite if there is none.</summary>
    public double BestLoss => HasBest ? Sign(Measure) * _mean[Best] : double.PositiveInfinity;

    public void Reset(int splits, int candidates, Measure measure, int mostCandidates = 0)
    {
        (Splits, Candidates, Measure, MostCandidates, _converged) = (splits, candidates, measure, Math.Max(candidates, mostCandidates), true);
        Buffers.Filled(ref _losses, checked(splits * MostCandidates), 0);
        Buffers.Filled(ref _weights, splits, 0);
        Buffers.Sized(ref _mean, MostCandidates);
        Buffers.Sized(ref _standardError, MostCandidates);
    }

    /// <summary>Any thread may report a split's status.</summary>
    public void Note(bool converged)
    {
        if (!converged) _converged = false;
    }

    /// <summary>Where a split writes each candidate's weighted sum of losses.</summary>
    public Span<double> TotalLosses(int split) => _losses.AsSpan(split * Candidates, Candidates);

    /// <summary>Where a split writes the total weight of its test rows.</summary>
    public ref double Weight(int split) => ref _weights[split];

    /// <summary>Candidates must run from the simplest to the most complex: ties, and the one-standard-error rule, favour the first.</summary>
    public void Summarize(int repeats = 1)
    {
        Span<double> mean = Buffers.Filled(ref _mean, Candidates, 0), spread = Buffers.Filled(ref _standardError, Candidates, 0);
        double total = 0, folds = 0;
        for (int split = 0; split < Splits; split++)
        {
            if (_weights[split] == 0) continue;
            (total, folds) = (total + _weights[split], folds + 1);
            Vectors.AddScaled(1, TotalLosses(split), mean);
        }

        Check.That(total > 0, "weights", $"Every test row has weight zero.");
        foreach (ref double value in mean) value /= total;
        for (int split = 0; split < Splits; split++)
        {
            ReadOnlySpan<double> losses = TotalLosses(split);
            double weight = _weights[split];
            for (int c = 0; c < losses.Length && weight > 0; c++)
            {
                double gap = (losses[c] / weight) - mean[c];
                spread[c] += weight * gap * gap;
            }
        }

        // Repeats reuse the same rows, so they steady the estimate of the spread but do not shrink it.
        foreach (ref double value in spread) value = folds > repeats ? Math.Sqrt(value / total / ((folds / repeats) - 1)) : double.NaN;
        (Best, WithinOneStandardError) = Choose(Measure, mean, spread);
    }

    /// <summary>Narrows a summary to a run of the candidates.</summary>
    public void KeepCandidates(int first, int count)
    {
        for (int split = 0; split < Splits; split++) TotalLosses(split).Slice(first, count).CopyTo(_losses.AsSpan(split * count));
        _mean.AsSpan(first, count).CopyTo(_mean);
        _standardError.AsSpan(first, count).CopyTo(_standardError);
        Candidates = count;
        (Best, WithinOneStandardError) = Choose(Measure, Mean, StandardError);
    }

    /// <exception cref="ArgumentException">There are candidates to choose among, but none has a finite mean.</exception>
    public void RequireChoice()
    {
        if (HasBest || Candidates == 1) return;
        int split = 0;
        while (split < Splits - 1 && double.IsFinite(TotalLosses(split)[0])) split++;
        Check.That(false, "folds",
            $"The held-out loss is not finite for any candidate, so none can be chosen. Look for a far row among the test rows of fold {split + 1}, "
            + $"or one whose mean the link puts outside the family's range, as the log and logit links never do.");
    }

    /// <summary>The first candidate with the best mean, and the first within one standard error of it.</summary>
    public static (int Best, int WithinOneStandardError) Choose(Measure measure, ReadOnlySpan<double> mean, ReadOnlySpan<double> standardError)
    {
        int sign = Sign(measure), best = 0, simplest = 0;
        for (int c = 1; c < mean.Length; c++)
        {
            if (sign * mean[c] < sign * mean[best] || (double.IsNaN(mean[best]) && !double.IsNaN(mean[c]))) best = c;
        }

        double limit = (sign * mean[best]) + (double.IsFinite(standardError[best]) ? standardError[best] : 0);
        while (simplest < best && !(sign * mean[simplest] <= limit)) simplest++;
        return (best, simplest);
    }

    /// <summary>What to multiply a mean by so that smaller is better.</summary>
    public static int Sign(Measure measure) => measure is Measure.AreaUnderCurve or Measure.Concordance ? -1 : 1;
}
