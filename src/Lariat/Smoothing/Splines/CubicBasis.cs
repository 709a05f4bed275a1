using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lariat;

/// <summary>
/// The cubic B-splines on rising knots, continued as straight lines beyond them. Between knots j and j + 1 only splines j to j + 3 are
/// not zero, and a vector of four lanes holds them. No operation is fused, so every processor gives the same bits.
/// </summary>
internal readonly ref struct CubicBasis(ReadOnlySpan<double> knots)
{
    public const int Order = 4;

    private readonly ReadOnlySpan<double> _knots = knots;

    public int Count => _knots.Length + 2;

    public double Range => _knots[^1] - _knots[0];

    /// <summary>The sum of the lanes' products, in a fixed order.</summary>
    [MethodImpl(Simd.Inline)]
    public static double Dot(Vector256<double> a, Vector256<double> b)
    {
        Vector256<double> products = a * b;
        return Vector128.Sum(products.GetLower() + products.GetUpper());
    }

    public int IntervalOf(double x) => OrderStatistics.CountUpTo(_knots[1..^1], x);

    /// <summary>The spline with these coefficients, or a derivative of it.</summary>
    public double Evaluate(ReadOnlySpan<double> coefficients, double x, int derivative = 0) =>
        Dot(At(x, derivative, out int first), Vector256.Create(coefficients[first..]));

    /// <summary>Splines <paramref name="first"/> to first + 3 at x, or a derivative of them.</summary>
    public Vector256<double> At(double x, int derivative, out int first)
    {
        int j = first = IntervalOf(x);
        double inside = Math.Clamp(x, _knots[0], _knots[^1]);
        if (derivative == 0 && x == inside) return Piece(j).At(x);
        double along = inside - _knots[j], share = along / (_knots[j + 1] - _knots[j]);
        Vector256<double> left = Curvature(j, 1), curvature = (left * (1 - share)) + (Later(Curvature(j + 1, 1)) * share);
        if (derivative == 2) return curvature * (x < inside || x > inside ? 0 : 1);
        Vector256<double> slope = Slope(j) + ((left + curvature) * (along / 2));
        return derivative == 1 ? slope : Piece(j).At(inside) + (slope * (x - inside));
    }

    /// <summary>The Bézier form of one interval, by inserting each of its knots twice more.</summary>
    [MethodImpl(Simd.Inline)]
    public CubicPiece Piece(int j)
    {
        double left = _knots[j], width = _knots[j + 1] - left;
        double before = left - Knot(j - 1), farBefore = left - Knot(j - 2), after = Knot(j + 2) - left, farAfter = Knot(j + 3) - left;
        double a = before / (before + after), b = (before + width) / (before + after), c = farBefore / (farBefore + width), d = width / farAfter;
        double e = before / (before + width), f = width / after;
        Vector256<double> second = Vector256.Create(0, 1 - a, a, 0), third = Vector256.Create(0, 1 - b, b, 0);
        return new(left, width, (Vector256.Create(1 - c, c, 0, 0) * (1 - e)) + (second * e), second, third,
            (third * (1 - f)) + (Vector256.Create(0, 0, 1 - d, d) * f));
    }

    /// <summary>The second derivatives of splines j to j + 2 at knot j, with x measured in the given unit.</summary>
    public Vector256<double> Curvature(int j, double unit)
    {
        double scale = 6 * unit / (Knot(j + 1) - Knot(j - 1));
        double before = scale * unit / (Knot(j + 1) - Knot(j - 2)), after = scale * unit / (Knot(j + 2) - Knot(j - 1));
        return Vector256.Create(before, -before - after, after, 0);
    }

    /// <summary>The coefficient of a spline in the line x − (the first knot): Greville's abscissa.</summary>
    public double LineCoefficient(int spline) => (Knot(spline - 2) - _knots[0] + (Knot(spline - 1) - _knots[0]) + (Knot(spline) - _knots[0])) / 3;

    /// <summary>
    /// A band P with PᵀP = ∫ B″B″ᵀ, for x scaled to a range of 1. It has exactly one row a knot, so that two directions stay
    /// unpenalised whatever the rounding and however large λ is.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public MatrixSpan Roughness(Workspace workspace)
    {
        MatrixSpan root = workspace.Matrix(Order, _knots.Length);
        using Workspace.Frame frame = workspace.Enter();

        // The second derivative is linear between knots, so the integral is a tridiagonal form in its values there.
        MatrixSpan hats = workspace.Matrix(2, _knots.Length);
        for (int j = 0; j < _knots.Length; j++) (hats.At(0, j), hats.At(1, j)) = ((Knot(j + 1) - Knot(j - 1)) / Range / 3, (Knot(j + 1) - Knot(j)) / Range / 6);
        BandedCholesky.TryFactor(hats);
        for (int j = 0; j < _knots.Length; j++)
            ((Curvature(j, Range) * hats.At(0, j)) + (j + 1 < _knots.Length ? Later(Curvature(j + 1, Range)) * hats.At(1, j) : default)).CopyTo(root.Column(j));
        return root;
    }

    private static Vector256<double> Later(Vector256<double> three) => Vector256.Shuffle(three, Vector256.Create(3, 0, 1, 2));

    private Vector256<double> Slope(int j)
    {
        double share = (Knot(j) - Knot(j - 1)) / (Knot(j + 1) - Knot(j - 1));
        double before = 3 * (1 - share) / (Knot(j + 1) - Knot(j - 2)), after = 3 * share / (Knot(j + 2) - Knot(j - 1));
        return Vector256.Create(-before, before - after, after, 0);
    }

    [MethodImpl(Simd.Inline)]
    private double Knot(int j) => _knots[Math.Min(Math.Max(j, 0), _knots.Length - 1)];
}

/// <summary>The four B-splines of one interval, as Bézier curves.</summary>
internal readonly struct CubicPiece(double left, double width, Vector256<double> first, Vector256<double> second,
    Vector256<double> third, Vector256<double> fourth)
{
    private readonly Vector256<double> _second = second * 3;
    private readonly Vector256<double> _third = third * 3;

    /// <summary>How far x is along the interval, from 0 to 1.</summary>
    [MethodImpl(Simd.Inline)]
    public double Share(double x) => (x - left) / width;

    [MethodImpl(Simd.Inline)]
    public Vector256<double> At(double x)
    {
        Vector256<double> t = Vector256.Create(Share(x)), s = Vector256<double>.One - t;
        return (((first * s) + (_second * t)) * (s * s)) + (((_third * s) + (fourth * t)) * (t * t));
    }
}

/// <summary>The block of a symmetric band matrix that one interval's four B-splines meet.</summary>
internal readonly struct BandBlock
{
    private readonly Vector256<double> _first, _second, _third, _fourth;

    /// <summary>The band is stored by columns; the block starts at its first entry. Entries off the diagonal are doubled and held once.</summary>
    [MethodImpl(Simd.Inline)]
    public BandBlock(ReadOnlySpan<double> band)
    {
        _first = Vector256.Create(band) * Vector256.Create(1.0, 2, 2, 2);
        _second = Vector256.Create(band[3..]) * Vector256.Create(0.0, 1, 2, 2);
        _third = Vector256.Create(band[6..]) * Vector256.Create(0.0, 0, 1, 2);
        _fourth = Vector256.Create(band[9..]) * Vector256.Create(0.0, 0, 0, 1);
    }

    /// <summary>bᵀAb.</summary>
    [MethodImpl(Simd.Inline)]
    public double Form(Vector256<double> b) => CubicBasis.Dot(b, (_first * b[0]) + (_second * b[1]) + ((_third * b[2]) + (_fourth * b[3])));
}
