namespace Lariat;

/// <summary>
/// Cox's model as a family: its response is a status, and its mean the risk relative to a link of 0. Its loss joins the rows, so that
/// comes from a <see cref="PartialLikelihood"/>.
/// </summary>
internal sealed class ProportionalHazards() : Likelihood(Family.Cox, Link.Log, new("Cox", Link.Log, ResponseRange.Status))
{
    public static ProportionalHazards Instance { get; } = new();

    public override double Mean(double link) => Math.Exp(link);

    public override double LinkOf(double mean) => Math.Log(mean);

    public override double Slope(double link) => Math.Exp(link);

    public override double LinkUnit(double mean) => 1;

    public override (double Slope, double Variance) Describe(double link) => throw NeedsEveryRow();

    public override double Deviance(double y, double link) => throw NeedsEveryRow();

    public override double Evaluate(in RowRun rows) => throw NeedsEveryRow();

    public override double LeastLoss(ReadOnlySpan<double> y, ReadOnlySpan<double> weights) => throw NeedsEveryRow();

    public override double LogLikelihood(ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double deviance) => throw NeedsEveryRow();

    private static InvalidOperationException NeedsEveryRow() => new("A partial likelihood is not a sum over rows.");
}
