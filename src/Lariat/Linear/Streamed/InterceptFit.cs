namespace Lariat;

/// <summary>Fits the intercept alone beside other fits, in the same passes. Without an offset its first point is the answer.</summary>
internal sealed class InterceptFit(RowSample sample, bool hasIntercept)
{
    private const double LongestStep = 3;

    public Iterate Iterate { get; } = new(new(sample.NullPoint(hasIntercept)), sample.NullPoint(hasIntercept));

    /// <summary>NaN if the offset alone is outside the link's domain.</summary>
    public double Deviance => Iterate.Accepted is { } best ? sample.Deviance(best.Without().Loss) : double.NaN;

    public void Advance(Evaluation trial)
    {
        if (!Iterate.Judge(trial, evaluation => evaluation.Without().Loss) && Iterate.Accepted is not null) return;
        ProbeSums sums = trial.Without();
        double step = sums.NegativeGradient[^1] / sums.Curvature, reach = LongestStep * Math.Max(1, Math.Abs(trial.Point[^1]));
        bool hasGain = hasIntercept && step * sums.NegativeGradient[^1] > 1e-13 * Deviance;
        if (hasGain) Iterate.Try([.. trial.Point[..^1], trial.Point[^1] + Math.Clamp(step, -reach, reach)]);
        else Iterate.Stop();
    }
}
