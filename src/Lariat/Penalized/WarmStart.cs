namespace Lariat;

/// <summary>The solution at the first λ of the last fit to a window, on the standardised scale, from which the next one starts.</summary>
internal sealed class WarmStart
{
    private double[] _values = [];
    private int _count;
    private RollingWindow? _window;

    /// <summary>Whether this call's solution is worth keeping.</summary>
    public bool IsFollowing => _window is not null;

    /// <summary>Empty if there is none.</summary>
    public ReadOnlySpan<double> Values => _values.AsSpan(0, _count);

    /// <summary>Starts a call, which is for a window or not.</summary>
    public void Follow(RollingWindow? window)
    {
        if (window != _window) (_window, _count) = (window, 0);
    }

    public void Keep(ReadOnlySpan<double> values) => values.CopyTo(Buffers.Sized(ref _values, _count = values.Length));
}
