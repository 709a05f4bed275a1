using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Cubic splines that are linear beyond the boundary: R's <c>ns</c>, column for column.</summary>
public sealed class NaturalSplineBasis : Basis
{
    private readonly BSplineBasis _cubics;

    // Two Householder reflections of the B-splines, after which the first two carry all the curvature at the ends and are dropped.
    private readonly double[] _firstReflector;
    private readonly double[] _secondReflector;
    private readonly double _overlap;

    /// <summary>A basis on the given inner knots, which are copied and sorted.</summary>
    /// <param name="knots">The inner knots, strictly inside the boundary.</param>
    /// <param name="lower">The lower end of the boundary.</param>
    /// <param name="upper">The upper end.</param>
    /// <param name="intercept">Whether the columns also span a constant.</param>
    /// <exception cref="ArgumentException">The knots are not finite and inside the boundary.</exception>
    public NaturalSplineBasis(ReadOnlySpan<double> knots, double lower, double upper, bool intercept = false) : base(knots.Length + (intercept ? 2 : 1))
    {
        _cubics = new(knots, lower, upper, 3, intercept);
        (_firstReflector, _secondReflector) = (Curvatures(lower), Curvatures(upper));
        MakeReflector(_firstReflector, 0);
        double along = Vectors.PortableDot(_firstReflector, _secondReflector);
        for (int j = 0; j < _secondReflector.Length; j++) _secondReflector[j] -= along * _firstReflector[j];
        MakeReflector(_secondReflector, 1);
        _overlap = Vectors.PortableDot(_firstReflector, _secondReflector);
    }

    /// <inheritdoc cref="BSplineBasis.Knots"/>
    public ReadOnlySpan<double> Knots => _cubics.Knots;

    /// <inheritdoc cref="BSplineBasis.Lower"/>
    public double Lower => _cubics.Lower;

    /// <inheritdoc cref="BSplineBasis.Upper"/>
    public double Upper => _cubics.Upper;

    /// <summary>Whether the columns also span a constant.</summary>
    public bool HasIntercept => _cubics.HasIntercept;

    private int Skipped => HasIntercept ? 0 : 1;

    /// <summary>A basis of the given number of columns over the range of x, with knots at its quantiles.</summary>
    /// <exception cref="ArgumentException">x is constant or not finite, or there are too few columns.</exception>
    public static NaturalSplineBasis AtQuantiles(ReadOnlySpan<double> x, int columns, bool intercept = false)
    {
        (double lower, double upper) = Range(x);
        return new(BSplineBasis.InnerKnots(x, columns, intercept ? 2 : 1, lower, upper), lower, upper, intercept);
    }

    [MethodImpl(Simd.Hot)]
    internal override void Write(double x, Span<double> row)
    {
        // The four B-splines of the piece, and then a zero that stands for all the others.
        Span<double> values = [0, 0, 0, 0, 0];
        double inside = double.MinNative(double.MaxNative(x, Lower), Upper), alongFirst = 0, alongSecond = 0;
        int first = _cubics.EvaluatePiece(inside, 0, values) - Skipped;
        if (inside != x) Extend(inside, x - inside, values);
        for (int k = first < 0 ? 1 : 0; k < 4; k++)
            (alongFirst, alongSecond) = (alongFirst + (values[k] * _firstReflector[first + k]), alongSecond + (values[k] * _secondReflector[first + k]));

        alongSecond -= _overlap * alongFirst;
        for (int j = 2; j < _firstReflector.Length; j++)
            row[j - 2] = values[(int)Math.Min((uint)(j - first), 4)] - ((alongFirst * _firstReflector[j]) + (alongSecond * _secondReflector[j]));
    }

    /// <summary>Carries the B-splines on in straight lines from an end of the boundary.</summary>
    private void Extend(double end, double distance, Span<double> values)
    {
        Span<double> slopes = stackalloc double[4];
        _cubics.EvaluatePiece(end, 1, slopes);
        for (int k = 0; k < 4; k++) values[k] += distance * slopes[k];
    }

    /// <summary>Turns a vector into the v, of squared length 2, for which I − vvᵀ gathers its entries from the head on into the head.</summary>
    private static void MakeReflector(Span<double> vector, int head)
    {
        vector[..head].Clear();
        double largest = Vectors.MaxAbs(vector);
        foreach (ref double entry in vector) entry /= largest;
        double length = Math.Sqrt(Vectors.PortableDot(vector, vector));
        vector[head] += vector[head] < 0 ? -length : length;
        foreach (ref double entry in vector[(head + 1)..]) entry /= Math.Sqrt(length * Math.Abs(vector[head]));
        vector[head] /= Math.Sqrt(length * Math.Abs(vector[head]));
    }

    private double[] Curvatures(double end)
    {
        double[] all = new double[Knots.Length + 4];
        _cubics.EvaluatePiece(end, 2, all.AsSpan(end == Lower ? 0 : Knots.Length));
        return all[Skipped..];
    }
}
