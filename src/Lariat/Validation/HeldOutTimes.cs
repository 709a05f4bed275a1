namespace Lariat;

/// <summary>Scores a Cox model on a split's test rows. It takes the links of all rows, since a partial likelihood is not a sum over them.</summary>
internal sealed class HeldOutTimes
{
    private readonly PartialLikelihood _training = new();
    private readonly PartialLikelihood _known = new();
    private double[] _testWeights = [];
    private int _split;

    /// <summary>Those known are the training rows and the test rows, which for walk-forward folds are not all.</summary>
    public void Prepare(EventTimes times, in Fold fold, ReadOnlySpan<double> weights, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> mask = workspace.Doubles(times.Rows), test = Buffers.Filled(ref _testWeights, times.Rows, 0);
        fold.Mask(weights, mask, workspace);
        _training.Prepare(times, mask, workspace);
        _split = fold.Split;
        Check.That(_training.EventWeight > 0, "folds", $"There is no event in the training rows of fold {_split + 1}.");
        foreach (int row in fold.TestRows) mask[row] = test[row] = weights.IsEmpty ? 1 : weights[row];
        _known.Prepare(times, mask, workspace);
    }

    /// <summary>The measure times the weight of the test rows.</summary>
    public double TotalLoss(Measure measure, ReadOnlySpan<double> links, Workspace workspace)
    {
        ReadOnlySpan<double> test = _testWeights.AsSpan(0, links.Length);
        double weight = Vectors.Sum(test);
        if (weight == 0 || Vectors.IndexOfNonFinite(links) >= 0) return weight == 0 ? 0 : double.NaN;

        // Verweij and van Houwelingen's difference, which unlike the test rows' own likelihood is steady in small folds.
        if (measure == Measure.Deviance) return _known.Deviance(links, workspace) - _training.Deviance(links, workspace);
        double concordance = Concordance.Of(_known.Times, links, test, workspace);
        Check.That(!double.IsNaN(concordance), "folds",
            $"Concordance needs an event and a row that outlasts it in every test fold, but fold {_split + 1} has none; use fewer folds or the deviance.");
        return weight * concordance;
    }
}
