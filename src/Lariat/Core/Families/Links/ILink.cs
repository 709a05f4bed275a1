using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>A link function, for one row or a vector of rows.</summary>
internal interface ILink
{
    /// <summary>Whether the link's size follows the response's units, as against a log or a probit, where 1 is always a long way.</summary>
    static abstract bool HasUnits { get; }

    /// <summary>What predictions use, so a saved model's bits depend on it.</summary>
    static abstract double Mean(double link);

    /// <summary>dμ/dη, for the standard errors of predictions, whose bits depend on it likewise.</summary>
    static abstract double Slope(double link);

    static abstract double Link(double mean);

    /// <summary>The mean is NaN outside the link's domain.</summary>
    static abstract Means Invert(Vector<double> link);

    /// <summary>log μ.</summary>
    static abstract Vector<double> LogMean(Vector<double> link, in Means means);

    /// <summary>log(1 − μ).</summary>
    static abstract Vector<double> LogRest(Vector<double> link, in Means means);
}

/// <summary>The inverse of a link at a vector of rows. Whatever a distribution does not read is compiled away.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct Means(Vector<double> value, Vector<double> rest, Vector<double> slope, Vector<double> bend, Vector<double> kept = default)
{
    /// <summary>μ.</summary>
    public readonly Vector<double> Value = value;

    /// <summary>1 − μ, with all its digits under a link for proportions.</summary>
    public readonly Vector<double> Rest = rest;

    /// <summary>dμ/dη.</summary>
    public readonly Vector<double> Slope = slope;

    /// <summary>d²μ/dη².</summary>
    public readonly Vector<double> Bend = bend;

    /// <summary>Whatever the link needs again for its logs.</summary>
    public readonly Vector<double> Kept = kept;

    public Vector<long> IsPositive
    {
        [MethodImpl(Simd.Inline)]
        get => Vector.GreaterThan(Value, default);
    }
}
