using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lariat;

/// <summary>Cubic splines that are linear beyond the boundary: R's <c>ns</c>, column for column.</summary>
public sealed class NaturalSplineBasis : Basis
{
    private readonly BSplineBasis _cubics;

    // Two Householder reflections of the B-splines, after which the first two carry all the curvature at the ends and are dropped.
    // A B-spline that is left out has zeros.
    private readonly Vector128<double>[] _reflectors;
    private readonly double _overlap;
    private readonly int _firstKept;
    private readonly double _lower;
    private readonly double _upper;

    /// <summary>A basis on the given inner knots, which are copied and sorted.</summary>
    /// <param name="knots">The inner knots, strictly inside the boundary.</param>
    /// <param name="lower">The lower end of the boundary.</param>
    /// <param name="upper">The upper end.</param>
    /// <param name="intercept">Whether the columns also span a constant.</param>
    /// <exception cref="ArgumentException">The knots are not finite and inside the boundary.</exception>
    public NaturalSplineBasis(ReadOnlySpan<double> knots, double lower, double upper, bool intercept = false) : base(knots.Length + (intercept ? 2 : 1))
    {
        _cubics = new(knots, lower, upper, 3, intercept);
        (_lower, _upper, _firstKept) = (lower, upper, Skipped + 2);
        (double[] first, double[] second) = (Curvatures(lower), Curvatures(upper));
        MakeReflector(first, 0);
        double along = Vectors.PortableDot(first, second);
        for (int j = 0; j < second.Length; j++) second[j] -= along * first[j];
        MakeReflector(second, 1);
        _overlap = Vectors.PortableDot(first, second);
        _reflectors = [.. new Vector128<double>[Skipped], .. first.Zip(second, Vector128.Create)];
    }

    /// <inheritdoc cref="BSplineBasis.Knots"/>
    public ReadOnlySpan<double> Knots => _cubics.Knots;

    /// <inheritdoc cref="BSplineBasis.Lower"/>
    public double Lower => _lower;

    /// <inheritdoc cref="BSplineBasis.Upper"/>
    public double Upper => _upper;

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
        double inside = x;
        if (x < _lower) inside = _lower;
        else if (x > _upper) inside = _upper;
        int first = _cubics.EvaluateCubic(inside, out double a, out double b, out double c, out double d);

        // A zero that stands for all the other B-splines, and then the four of the piece.
        Span<double> values = [0, a, b, c, d];
        if (inside != x)
        {
            Extend(inside, x - inside, values[1..]);
            (a, b, c, d) = (values[1], values[2], values[3], values[4]);
        }

        ReadOnlySpan<Vector128<double>> own = _reflectors.AsSpan(first, 4), kept = _reflectors.AsSpan(_firstKept, row.Length);
        Vector128<double> along = (own[0] * a) + (own[1] * b) + (own[2] * c) + (own[3] * d);
        double alongFirst = along.ToScalar(), alongSecond = along.GetElement(1) - (_overlap * alongFirst);
        for (int j = 0, place = _firstKept - first; j < row.Length; j++, place++)
        {
            // An index that is chosen by arithmetic, since a branch on the piece would be mispredicted.
            int index = (place + 1) & -((uint)place < 4 ? 1 : 0);
            row[j] = values[index] - ((alongFirst * kept[j].ToScalar()) + (alongSecond * kept[j].GetElement(1)));
        }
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
