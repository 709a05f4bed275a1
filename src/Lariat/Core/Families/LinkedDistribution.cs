using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>A distribution and a link, compiled together into one pass over the rows.</summary>
internal sealed class LinkedDistribution<TDistribution, TLink> : Likelihood where TDistribution : struct, IDistribution where TLink : struct, ILink
{
    // Where the observed curvature is negative or nearly nothing, this share of the expected one keeps the Hessian definite.
    private const double LeastCurvatureShare = 1.0 / 16;

    private TDistribution _distribution;

    public LinkedDistribution(Family family, Link link, TDistribution distribution) : base(family, link, distribution.Traits)
    {
        _distribution = distribution;
        IsCanonical = distribution.IsCanonical<TLink>();
        Escapes = (Traits.Range == ResponseRange.Positive ? 0 : Infinity(TLink.Link(0)), Infinity(TLink.Link(1)));
    }

    public override double Mean(double link) => TLink.Mean(link);

    public override double LinkOf(double mean) => TLink.Link(mean);

    public override double Slope(double link) => TLink.Slope(link);

    public override double LinkUnit(double mean) => TLink.HasUnits ? Math.Abs(TLink.Link(mean)) : 1;

    public override (double Slope, double Variance) Describe(double link)
    {
        Means means = TLink.Invert(new(link));
        return (means.Slope[0], _distribution.Variance(means)[0]);
    }

    [MethodImpl(Hot)]
    public override double Deviance(double y, double link) => 2 * (new RowLoss(_distribution).Of(new(y), new(link))[0] - _distribution.LeastLoss(y));

    [MethodImpl(Hot)]
    public override void ToDeviances(ReadOnlySpan<double> y, Span<double> links)
    {
        Loops.Map(new RowLoss(_distribution), y, links, links);
        for (int i = 0; i < links.Length; i++) links[i] = 2 * (links[i] - _distribution.LeastLoss(y[i]));
    }

    [MethodImpl(Hot)]
    public override double Evaluate(in RowRun rows)
    {
        int whole = rows.Weights.Length / Width * Width, left = rows.Weights.Length - whole;
        double observed = rows.IsExpected ? 0 : 1;
        double loss = Evaluate(rows.Targets[..whole], rows.Weights[..whole], rows.Links[..whole], rows.Residuals[..whole], rows.Curvatures[..whole], observed);
        return left == 0 ? loss : loss + EvaluateLast(rows, whole, left, observed);
    }

    [MethodImpl(Hot)]
    public override double LeastLoss(ReadOnlySpan<double> y, ReadOnlySpan<double> weights)
    {
        double loss = 0;
        for (int i = 0; i < y.Length; i++) loss += weights[i] * _distribution.LeastLoss(y[i]);
        return loss;
    }

    public override double LogLikelihood(ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double deviance) =>
        _distribution.LogLikelihood(y, weights, deviance);

    public override void SetTheta(double theta)
    {
        if (typeof(TDistribution) != typeof(NegativeBinomialDistribution)) base.SetTheta(theta);
        _distribution = Unsafe.BitCast<NegativeBinomialDistribution, TDistribution>(new(theta, isEstimated: true));
        Traits = _distribution.Traits;
    }

    private static int Infinity(double link) => double.IsInfinity(link) ? Math.Sign(link) : 0;

    /// <summary>Pads the last few rows to a vector, with weights of zero.</summary>
    private double EvaluateLast(in RowRun rows, int top, int count, double observed)
    {
        Span<double> room = stackalloc double[5 * Width];
        room.Clear();
        Span<double> targets = room[..Width], weights = room.Slice(Width, Width), links = room.Slice(2 * Width, Width);
        Span<double> residuals = room.Slice(3 * Width, Width), curvatures = room.Slice(4 * Width, Width);
        rows.Targets.Slice(top, count).CopyTo(targets);
        rows.Weights.Slice(top, count).CopyTo(weights);
        rows.Links.Slice(top, count).CopyTo(links);
        double loss = Evaluate(targets, weights, links, residuals, curvatures, observed);
        residuals[..count].CopyTo(rows.Residuals[top..]);
        curvatures[..count].CopyTo(rows.Curvatures[top..]);
        return loss;
    }

    [MethodImpl(Hot)]
    private double Evaluate(
        ReadOnlySpan<double> targets, ReadOnlySpan<double> weights, ReadOnlySpan<double> links, Span<double> residuals, Span<double> curvatures,
        double observed)
    {
        TDistribution distribution = _distribution;
        Vector<double> total = default;

        // The results' own memory holds the logit's intermediate values.
        if (typeof(TLink) == typeof(LogitLink)) LogitLink.Prepare(links, odds: residuals, logs: curvatures);
        for (nint i = 0; i < weights.Length; i += Width)
        {
            Vector<double> y = Load(ref Start(targets), i), link = Load(ref Start(links), i), weight = Load(ref Start(weights), i);
            Means means = typeof(TLink) == typeof(LogitLink) ? LogitLink.Invert(link, Load(ref Start(residuals), i), Load(ref Start(curvatures), i))
                : TLink.Invert(link);
            Vector<double> loss = distribution.Loss<TLink>(y, link, means), residual = distribution.Error(y, means), curvature = means.Slope;
            if (!distribution.IsCanonical<TLink>())
            {
                // With g = μ′/V the residual is (y − μ)·g, the expected curvature μ′·g, and the observed one that less (y − μ)·g′.
                Vector<double> variance = distribution.Variance(means), precision = Vector<double>.One / variance, gain = means.Slope * precision;
                Vector<double> gainSlope = (means.Bend * precision) - (gain * gain * distribution.VarianceSlope(means, variance));
                curvature *= gain;
                curvature = Vector.MaxNative(curvature - (residual * gainSlope * observed), curvature * LeastCurvatureShare);
                residual *= gain;
                Vector<long> isValid = distribution.Holds(means) & Vector.LessThan(Vector.Abs(residual) + curvature, new(double.PositiveInfinity));
                loss = Vector.ConditionalSelect(isValid, loss, new Vector<double>(double.PositiveInfinity));
            }

            Vector<long> counts = Vector.GreaterThan(weight, default);
            Store(Where(counts, weight * residual), ref Start(residuals), i);
            Store(Where(counts, weight * curvature), ref Start(curvatures), i);
            total += Where(counts, weight * loss);
        }

        return Vector.Sum(total);
    }

    /// <summary>Of a response and a link: infinite outside the link's domain, and NaN if the link is.</summary>
    private readonly struct RowLoss(TDistribution distribution) : ILaneFunction
    {
        [MethodImpl(Inline)]
        public Vector<double> Of(Vector<double> x, Vector<double> y)
        {
            Means means = TLink.Invert(y);
            Vector<double> loss = Vector.ConditionalSelect(distribution.Holds(means), distribution.Loss<TLink>(x, y, means), new(double.PositiveInfinity));
            return Vector.ConditionalSelect(Vector.Equals(y, y), loss, y);
        }
    }
}
