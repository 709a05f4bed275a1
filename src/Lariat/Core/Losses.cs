using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>A family's negative log-likelihood under its canonical link, a vector of rows at a time.</summary>
internal interface ILoss
{
    /// <summary>
    /// Turns links into means and returns each row's loss. The three arguments are the same rows of matrices that have one column a
    /// class, <paramref name="stride"/> apart.
    /// </summary>
    static abstract Vector<double> Evaluate(ref double targets, ref double links, ref double means, int classes, nint stride);

    /// <summary>The second derivative of the loss in its link.</summary>
    static abstract Vector<double> Variance(Vector<double> mean);

    /// <summary>The link of a mean.</summary>
    static abstract double Link(double mean);

    /// <summary>The loss of a perfect fit.</summary>
    static abstract double Least(double target);
}

internal readonly struct GaussianLoss : ILoss
{
    [MethodImpl(Inline)]
    public static Vector<double> Evaluate(ref double targets, ref double links, ref double means, int classes, nint stride)
    {
        Vector<double> error = Load(ref targets, 0) - Load(ref links, 0);
        Store(Load(ref links, 0), ref means, 0);
        return error * error * 0.5;
    }

    public static Vector<double> Variance(Vector<double> mean) => Vector<double>.One;

    public static double Link(double mean) => mean;

    public static double Least(double target) => 0;
}

internal readonly struct BinomialLoss : ILoss
{
    [MethodImpl(Inline)]
    public static Vector<double> Evaluate(ref double targets, ref double links, ref double means, int classes, nint stride)
    {
        Vector<double> link = Load(ref links, 0), odds = Exponentials.Exp(-Vector.Abs(link)), total = Vector<double>.One + odds;
        Store(Vector.ConditionalSelect(Vector.LessThan(link, default), odds, Vector<double>.One) / total, ref means, 0);
        return Vector.MaxNative(link, default) - (Load(ref targets, 0) * link) + Exponentials.Log(total);
    }

    public static Vector<double> Variance(Vector<double> mean) => mean * (Vector<double>.One - mean);

    public static double Link(double mean) => Math.Log(mean / (1 - mean));

    public static double Least(double target) => -Links.XLogX(target) - Links.XLogX(1 - target);
}

internal readonly struct PoissonLoss : ILoss
{
    [MethodImpl(Inline)]
    public static Vector<double> Evaluate(ref double targets, ref double links, ref double means, int classes, nint stride)
    {
        Vector<double> link = Vector.MinNative(Load(ref links, 0), new(Exponentials.LargestArgument)), mean = Exponentials.Exp(link);
        Store(mean, ref means, 0);
        return mean - (Load(ref targets, 0) * link);
    }

    public static Vector<double> Variance(Vector<double> mean) => mean;

    public static double Link(double mean) => Math.Log(mean);

    public static double Least(double target) => target - Links.XLogX(target);
}

internal readonly struct MultinomialLoss : ILoss
{
    [MethodImpl(Inline)]
    public static Vector<double> Evaluate(ref double targets, ref double links, ref double means, int classes, nint stride)
    {
        Vector<double> largest = Load(ref links, 0), total = default, own = default;
        for (nint k = 1; k < classes; k++) largest = Vector.MaxNative(largest, Load(ref links, k * stride));
        for (nint k = 0; k < classes; k++)
        {
            Vector<double> link = Load(ref links, k * stride) - largest, odds = Exponentials.Exp(link);
            Store(odds, ref means, k * stride);
            (total, own) = (total + odds, Fma(Load(ref targets, k * stride), link, own));
        }

        Vector<double> share = Vector<double>.One / total;
        for (nint k = 0; k < classes; k++) Store(Load(ref means, k * stride) * share, ref means, k * stride);
        return Exponentials.Log(total) - own;
    }

    public static Vector<double> Variance(Vector<double> mean) => BinomialLoss.Variance(mean);

    public static double Link(double mean) => Math.Log(mean);

    public static double Least(double target) => 0;
}
