using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Minus Cox's log partial likelihood under some weights, as a function of the links. The buffers are reused.
/// </summary>
/// <remarks>
/// A row's risk is its weight times exp(link). At one time let S be the risk of all at risk and E that of its m events, whose weights sum
/// to W. The loss is (W/m)·Σₖ log(S − fₖE) − Σ weight·link over those events, where fₖ is k/m for Efron (1977) and 0 for Breslow.
/// </remarks>
internal sealed class PartialLikelihood
{
    // Links are centred, and held within this of the centre, so that sums of risks and their reciprocals are ordinary numbers.
    private const double Reach = 600;
    private const double LeastRisk = 1e-280;

    // By row.
    private double[] _weights = [];
    private double[] _eventWeights = [];
    private double[] _risks = [];

    // By time: the number of terms in its sum, and what its hazard and its Hessian are made of.
    private int[] _termCounts = [];
    private double[] _hazards = [];
    private RiskCurvature.Factors[] _factors = [];

    // By term: W/m, or W where one term stands for all.
    private double[] _shares = [];
    private int _terms;
    private double _centre;

    public EventTimes Times { get; private set; } = null!;

    /// <summary>The loss of a perfect fit, as glmnet has it.</summary>
    public double LeastLoss { get; private set; }

    /// <summary>The sum of the events' weights.</summary>
    public double EventWeight { get; private set; }

    /// <summary>The Hessian as of the last <see cref="FreezeCurvature"/>, but for its diagonal part.</summary>
    public RiskCurvature Curvature { get; } = new();

    [MethodImpl(Simd.Hot)]
    public void Prepare(EventTimes times, ReadOnlySpan<double> weights, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        (Times, _terms, LeastLoss) = (times, 0, 0);
        weights.CopyTo(Buffers.Sized(ref _weights, times.Rows));
        Span<double> eventWeights = Buffers.Sized(ref _eventWeights, times.Rows), totals = workspace.Zeros(times.Count);
        Span<int> counts = Buffers.Filled(ref _termCounts, times.Count, 0);
        ReadOnlySpan<bool> isEvent = times.IsEvent;
        ReadOnlySpan<int> exits = times.Exits;
        for (int i = 0; i < eventWeights.Length; i++)
        {
            eventWeights[i] = isEvent[i] ? weights[i] : 0;
            if (eventWeights[i] == 0) continue;
            totals[exits[i] - 1] += weights[i];
            counts[exits[i] - 1]++;
        }

        Buffers.Sized(ref _risks, times.Rows);
        Buffers.Sized(ref _hazards, times.Rows);
        Buffers.Sized(ref _factors, times.Rows);
        Span<double> shares = Buffers.Sized(ref _shares, times.Rows), least = workspace.Doubles(times.Rows);
        for (int time = 0; time < counts.Length; time++)
        {
            if (times.Ties == Ties.Breslow) counts[time] = Math.Min(counts[time], 1);
            double share = totals[time] / counts[time];
            for (int k = counts[time]; k > 0; k--, _terms++) (shares[_terms], least[_terms]) = (share, k * share);
        }

        EventWeight = Vectors.Sum(totals);
        LeastLoss = Loops.Sum(default(WeightedLog), least[.._terms], shares[.._terms]);
    }

    /// <summary>Returns the loss, which is infinite if the links are too far apart to tell it.</summary>
    /// <param name="links">By row.</param>
    /// <param name="residuals">Receives minus the loss's derivatives: the weighted martingale residuals.</param>
    /// <param name="expected">Receives each row's weight times its cumulative hazard, which is the diagonal part of the Hessian.</param>
    /// <param name="workspace">Scratch memory.</param>
    [MethodImpl(Simd.Hot)]
    public double Evaluate(ReadOnlySpan<double> links, Span<double> residuals, Span<double> expected, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int rows = Times.Rows, count = Times.Count;
        ReadOnlySpan<double> weights = _weights.AsSpan(0, rows), eventWeights = _eventWeights.AsSpan(0, rows);
        Span<double> centred = workspace.Doubles(rows), risks = _risks.AsSpan(0, rows);
        Span<double> atRisk = workspace.Doubles(count), ofEvents = workspace.Doubles(count), denominators = workspace.Doubles(rows)[.._terms];
        bool isInReach = Centre(links, centred, workspace);
        Loops.Map(default(WeightedExp), centred, weights, risks);
        Times.Sums.ByTime(risks, atRisk, ofEvents, workspace);
        isInReach &= ShareOut(atRisk, ofEvents, denominators, isInReach && Vectors.MaxAbs(centred) < Reach ? 0 : 1e6 * Math.Exp(-Reach));
        Times.Sums.ByRow(_hazards.AsSpan(0, count), ofEvents, expected, workspace);
        Vectors.Multiply(expected, risks, expected);
        Vectors.AddScaled(-1, expected, eventWeights, residuals);
        return isInReach ? Loops.Sum(default(WeightedLog), denominators, _shares.AsSpan(0, _terms)) - Vectors.Dot(eventWeights, centred)
            : double.PositiveInfinity;
    }

    /// <summary>The deviance, twice the loss beyond that of a perfect fit.</summary>
    public double Deviance(ReadOnlySpan<double> links, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        return 2 * (Evaluate(links, workspace.Doubles(links.Length), workspace.Doubles(links.Length), workspace) - LeastLoss);
    }

    /// <summary>Takes the last evaluation as the one that <see cref="Curvature"/> is of.</summary>
    public void FreezeCurvature() => Curvature.Set(Times, _risks.AsSpan(0, Times.Rows), _factors.AsSpan(0, Times.Count));

    /// <summary>By time: the log of the stratum's cumulative hazard as of the last evaluation, for a row of the given link.</summary>
    [MethodImpl(Simd.Hot)]
    public void WriteBaseline(double link, Span<double> logHazards)
    {
        ReadOnlySpan<int> starts = Times.StratumStarts;
        for (int stratum = 0; stratum < Times.Strata; stratum++)
        {
            double sum = 0;
            for (int time = starts[stratum]; time < starts[stratum + 1]; time++) logHazards[time] = sum += _hazards[time];
        }

        Loops.Map(new ShiftedLog(link - _centre), logHazards, logHazards, logHazards);
    }

    /// <summary>Writes the links less a centre, and 0 for rows of no weight. False if that could change which rows matter to a risk set.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Centre(ReadOnlySpan<double> links, Span<double> centred, Workspace workspace)
    {
        ReadOnlySpan<double> weights = _weights.AsSpan(0, links.Length);
        double any = links[weights.IndexOfAnyExcept(0.0)];
        Loops.Map(new Bounded(any, double.PositiveInfinity), links, weights, centred);
        (double least, double greatest) = Vectors.Extremes(centred);
        bool isNarrow = greatest - least < 2 * Reach;

        // Midway would cost the loss digits where the links are close, and a far row must not drag the others out of reach.
        double centre = isNarrow ? Math.Clamp(0, greatest - Reach, least + Reach) : OrderStatistics.Median(centred, workspace);
        _centre = any + centre;
        Loops.Map(new Bounded(_centre, Reach), links, weights, centred);
        return double.IsFinite(Vectors.Sum(centred) + least + greatest) && (isNarrow || centred.Count(Reach) <= 1);
    }

    /// <summary>Works out each time's hazard and terms, and turns its events' risk into what they are spared of that hazard.</summary>
    /// <returns>Whether every risk set with an event has more than a floor.</returns>
    [MethodImpl(Simd.Hot)]
    private bool ShareOut(ReadOnlySpan<double> atRisk, Span<double> ofEvents, Span<double> denominators, double floor)
    {
        bool isAbove = true;
        for (int time = 0, term = 0; time < atRisk.Length; time++)
        {
            int count = _termCounts[time];
            if (count == 0)
            {
                (_hazards[time], ofEvents[time], _factors[time]) = (0, 0, default);
                continue;
            }

            // With rₖ = S / (S − fₖE), the sums of r, f·r, r², f·r² and f²·r²; the first term has f = 0.
            double total = Math.Max(atRisk[time], LeastRisk), reciprocal = 1 / total, share = _shares[term], eventShare = ofEvents[time] * reciprocal;
            double ratios = 1, spared = 0, squares = 1, crossed = 0, sparedSquares = 0, step = 1.0 / count;
            isAbove &= atRisk[time] > Math.Max(floor, LeastRisk);
            denominators[term++] = total;
            for (int k = 1; k < count; k++)
            {
                double fraction = k * step, left = 1 - (fraction * eventShare), ratio = 1 / left, own = fraction * ratio;
                denominators[term++] = total * left;
                ratios += ratio;
                spared += own;
                squares += ratio * ratio;
                crossed += own * ratio;
                sparedSquares += own * own;
            }

            _hazards[time] = share * ratios * reciprocal;
            ofEvents[time] = -share * spared * reciprocal;
            _factors[time] = RiskCurvature.Factors.Of(share * squares, share * crossed, share * sparedSquares, reciprocal);
        }

        return isAbove;
    }

    private readonly struct Bounded(double centre, double reach) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) =>
            Simd.Where(Vector.GreaterThan(y, default), Vector.MinNative(new(reach), Vector.MaxNative(new(-reach), x - new Vector<double>(centre))));
    }

    private readonly struct WeightedExp : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Exponentials.Exp(x) * y;
    }

    private readonly struct WeightedLog : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Exponentials.Log(x) * y;
    }

    private readonly struct ShiftedLog(double shift) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) =>
            Vector.ConditionalSelect(Vector.GreaterThan(x, default),
                Exponentials.Log(x) + new Vector<double>(shift), new Vector<double>(double.NegativeInfinity));
    }
}
