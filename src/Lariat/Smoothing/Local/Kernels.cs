using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>A kernel's weight for distances u ≥ 0 that are within its window, in units of the radius.</summary>
internal interface IKernel
{
    Vector<double> Weight(Vector<double> u);
}

internal readonly struct TricubeKernel : IKernel
{
    [MethodImpl(Inline)]
    public Vector<double> Weight(Vector<double> u)
    {
        Vector<double> rest = Vector.MaxNative(Vector<double>.One - (u * u * u), default);
        return rest * rest * rest;
    }
}

internal readonly struct EpanechnikovKernel : IKernel
{
    [MethodImpl(Inline)]
    public Vector<double> Weight(Vector<double> u) => Vector.MaxNative(Vector<double>.One - (u * u), default);
}

internal readonly struct BoxcarKernel : IKernel
{
    [MethodImpl(Inline)]
    public Vector<double> Weight(Vector<double> u) => Vector<double>.One;
}

/// <summary>Far from every row all weights are raised by one factor, which changes no fit and keeps them from underflowing.</summary>
/// <param name="nearest">The least u.</param>
internal readonly struct GaussianKernel(double nearest) : IKernel
{
    /// <summary>Beyond this much more than the least u², a weight is below 1e-17 of the largest.</summary>
    public const double SquaredWindow = 80;

    private readonly double _raise = Math.Max(0, (nearest * nearest / 2) - 20);

    [MethodImpl(Inline)]
    public Vector<double> Weight(Vector<double> u) => Exponentials.Exp(new Vector<double>(_raise) - (u * u * 0.5));
}

/// <summary>The neighbourhood of one point.</summary>
/// <param name="Kernel">The kernel to use there.</param>
/// <param name="Radius">What distances are divided by.</param>
/// <param name="Window">The greatest distance of a row that counts.</param>
/// <param name="Nearest">The least distance of any row.</param>
internal readonly record struct Neighbourhood(LocalKernel Kernel, double Radius, double Window, double Nearest)
{
    /// <summary>Where the kernel would give no row any weight (a gap, or ties that fill the radius), the nearest rows count alike.</summary>
    public static Neighbourhood Of(LocalKernel kernel, double radius, double nearest)
    {
        if (kernel == LocalKernel.Gaussian && nearest < 1e6 * radius)
            return new(kernel, radius, double.Hypot(nearest, Math.Sqrt(GaussianKernel.SquaredWindow) * radius), nearest);
        double window = Math.Max(radius, nearest);
        return new(nearest < (1 - 1e-12) * radius ? kernel : LocalKernel.Boxcar, window > 0 ? window : 1, window, nearest);
    }
}
