namespace Lariat;

/// <summary>
/// A Cox model: hazard = the stratum's baseline × exp(link). It has no intercept, and <c>Predict</c> gives exp(link), the risk relative to a row
/// of zeros. Predicting allocates nothing.
/// </summary>
public sealed class CoxModel : LinearModel
{
    private readonly double[] _logHazards;

    internal CoxModel(ReadOnlySpan<double> coefficients, TimeGrid grid, double[] logHazards) : base(0, coefficients, ProportionalHazards.Instance) =>
        (Grid, _logHazards) = (grid, logHazards);

    /// <summary>The number of strata.</summary>
    public int Strata => Grid.Starts.Length - 1;

    internal TimeGrid Grid { get; }

    /// <summary>By time: the log of the cumulative hazard at a link of 0, which itself may be beyond the range of a number.</summary>
    internal ReadOnlySpan<double> LogHazards => _logHazards;

    /// <summary>The times of a stratum's events, in order. Its survival curves step down at those and are level in between.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such stratum.</exception>
    public ReadOnlySpan<double> EventTimes(int stratum = 0)
    {
        Guard.Range(stratum, 1, Strata);
        return Grid.Times.AsSpan(Grid.Starts[stratum]..Grid.Starts[stratum + 1]);
    }

    /// <summary>The hazard that builds up until a time, for a link with any offset added. Survival is exp(−this).</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such stratum.</exception>
    public double CumulativeHazard(double link, double time, int stratum = 0)
    {
        int passed = OrderStatistics.CountUpTo(EventTimes(stratum), time);
        return double.IsNaN(time) ? time : Math.Exp(link + (passed == 0 ? double.NegativeInfinity : _logHazards[Grid.Starts[stratum] + passed - 1]));
    }

    /// <summary>The chance that a row has no event up to and including a time.</summary>
    /// <exception cref="ArgumentException">The row does not have <see cref="Model.Columns"/> values, or there is no such stratum.</exception>
    public double PredictSurvival(ReadOnlySpan<double> row, double time, int stratum = 0, double offset = 0) =>
        Math.Exp(-CumulativeHazard(PredictLink(row) + offset, time, stratum));
}

/// <summary>The event times that models keep, which never change.</summary>
/// <param name="Times">Rising within each stratum.</param>
/// <param name="Starts">Where each stratum's begin, and last their number.</param>
internal sealed record TimeGrid(double[] Times, int[] Starts)
{
    public static TimeGrid Of(EventTimes times) => new(times.Times.ToArray(), times.StratumStarts.ToArray());
}
