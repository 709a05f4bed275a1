namespace Lariat;

/// <summary>
/// Anderson's acceleration of a fixed-point iteration: the next point is the mix of the last few results whose changes most nearly
/// cancel. It turns the slow drift of backfitting between related terms, or a cycle between two fits, into a few steps.
/// </summary>
internal sealed class Extrapolation
{
    private const int Depth = 8;

    private readonly List<(double[] Result, double[] Change)> _history = [];

    public void Forget() => _history.Clear();

    /// <summary>Given a point and what the iteration made of it, overwrites the point with the one to try next.</summary>
    public void Advance(Span<double> point, ReadOnlySpan<double> result)
    {
        (double[] kept, double[] change) = _history.Count > Depth ? _history[0] : (new double[point.Length], new double[point.Length]);
        if (_history.Count > Depth) _history.RemoveAt(0);
        result.CopyTo(kept);
        Vectors.AddScaled(-1, point, result, change);

        // Each entry but the newest holds its difference from the one after it.
        if (_history.Count > 0)
        {
            Vectors.AddScaled(-1, kept, _history[^1].Result);
            Vectors.AddScaled(-1, change, _history[^1].Change);
        }

        int count = _history.Count;
        var gram = new Matrix(count, count);
        double[] shares = new double[count];
        for (int a = 0; a < count; a++)
        {
            shares[a] = Vectors.Dot(_history[^(a + 1)].Change, change);
            for (int b = 0; b <= a; b++) gram[a, b] = Vectors.Dot(_history[^(a + 1)].Change, _history[^(b + 1)].Change);
        }

        SkippingCholesky.Factor(gram);
        SkippingCholesky.Solve(gram, shares);
        result.CopyTo(point);
        for (int a = 0; a < count; a++) Vectors.AddScaled(-shares[a], _history[^(a + 1)].Result, point);
        _history.Add((kept, change));
    }
}
