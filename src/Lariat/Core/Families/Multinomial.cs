using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>One of several classes, each with a link of its own, joined by the softmax.</summary>
internal sealed class Multinomial : Likelihood
{
    public Multinomial() : base(Family.Multinomial, Link.Logit, new("multinomial", Link.Logit, ResponseRange.Classes)) =>
        (Escapes, IsCanonical) = ((-1, 1), true);

    /// <summary>Turns one row's links into class probabilities, in place.</summary>
    public static void Softmax(Span<double> links)
    {
        double largest = links[IndexOfLargest(links)], sum = 0;
        foreach (ref double link in links) sum += link = Math.Exp(link - largest);
        foreach (ref double link in links) link /= sum;
    }

    public static int IndexOfLargest(ReadOnlySpan<double> values)
    {
        int best = 0;
        for (int k = 1; k < values.Length; k++)
        {
            if (values[k] > values[best]) best = k;
        }

        return best;
    }

    public override double Mean(double link) => throw NeedsEveryClass();

    /// <summary>Up to a constant that all classes share.</summary>
    public override double LinkOf(double mean) => Math.Log(mean);

    public override double Slope(double link) => throw NeedsEveryClass();

    public override double LinkUnit(double mean) => 1;

    public override (double Slope, double Variance) Describe(double link) => throw NeedsEveryClass();

    public override double Deviance(double y, double link) => throw NeedsEveryClass();

    public override double LeastLoss(ReadOnlySpan<double> y, ReadOnlySpan<double> weights) => 0;

    public override double LogLikelihood(ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double deviance) => -deviance / 2;

    [MethodImpl(Hot)]
    public override double Evaluate(in RowRun rows)
    {
        int count = rows.Weights.Length, reach = ((rows.Classes - 1) * rows.Stride) + count;
        Guard.Size(count % Width, 0);
        ref double targets = ref Start(rows.Targets[..reach]), links = ref Start(rows.Links[..reach]);
        ref double residuals = ref Start(rows.Residuals[..reach]), means = ref Start(rows.Curvatures[..reach]);
        Vector<double> loss = default;
        for (nint i = 0, stride = rows.Stride, end = reach; i < count; i += Width)
        {
            Vector<double> largest = Load(ref links, i), total = default, own = default, weight = Load(ref Start(rows.Weights), i);
            for (nint at = i + stride; at < end; at += stride) largest = Vector.MaxNative(largest, Load(ref links, at));
            for (nint at = i; at < end; at += stride)
            {
                Vector<double> link = Load(ref links, at) - largest, odds = Exponentials.Exp(link);
                Store(odds, ref means, at);
                total += odds;
                own = Fma(Load(ref targets, at), link, own);
            }

            Vector<double> share = Vector<double>.One / total;
            for (nint at = i; at < end; at += stride)
            {
                Vector<double> mean = Load(ref means, at) * share;
                Store(mean, ref means, at);
                Store(weight * (Load(ref targets, at) - mean), ref residuals, at);
            }

            loss = Fma(weight, Exponentials.Log(total) - own, loss);
        }

        return Vector.Sum(loss);
    }

    private static InvalidOperationException NeedsEveryClass() => new("A multinomial response has no single link.");
}
