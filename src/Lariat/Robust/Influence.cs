using System.Numerics;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>An M-estimator's ψ, as functions of a scaled residual's size u ≥ 0.</summary>
internal interface IInfluence
{
    /// <summary>ψ(u) / u.</summary>
    Vector<double> Weight(Vector<double> u);

    /// <summary>ψ′(u).</summary>
    Vector<double> Slope(Vector<double> u);
}

internal readonly struct HuberInfluence(double k) : IInfluence
{
    public Vector<double> Weight(Vector<double> u) => new Vector<double>(k) / Vector.MaxNative(u, new(k));

    public Vector<double> Slope(Vector<double> u) => Where(Vector.LessThanOrEqual(u, new(k)), Vector<double>.One);
}

internal readonly struct HampelInfluence(double a, double b, double c) : IInfluence
{
    public Vector<double> Weight(Vector<double> u) =>
        Vector.ClampNative((new Vector<double>(c) - u) / (c - b), default, Vector<double>.One) * new HuberInfluence(a).Weight(u);

    public Vector<double> Slope(Vector<double> u) =>
        new HuberInfluence(a).Slope(u) - Where(Vector.GreaterThan(u, new(b)) & Vector.LessThanOrEqual(u, new(c)), new(a / (c - b)));
}

internal readonly struct BisquareInfluence(double c) : IInfluence
{
    public Vector<double> Weight(Vector<double> u) => Slack(u) * Slack(u);

    public Vector<double> Slope(Vector<double> u) => Slack(u) * Fma(Slack(u), new(5), new(-4));

    /// <summary>1 − (u/c)², and no less than 0.</summary>
    private Vector<double> Slack(Vector<double> u) => Vector.MaxNative(Vector<double>.One - (u * u * (1 / (c * c))), default);
}
