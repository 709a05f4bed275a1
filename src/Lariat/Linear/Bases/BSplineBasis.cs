using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lariat;

/// <summary>B-splines of any degree: R's <c>bs</c>. Beyond the boundary the first and last polynomial pieces carry on.</summary>
public sealed class BSplineBasis : Basis
{
    // The inner knots, with each end of the boundary repeated degree + 1 times.
    private readonly double[] _sequence;
    private readonly double[] _knots;

    // Empty unless the degree is 3.
    private readonly CubicPiece[] _cubics;

    /// <summary>A basis on the given inner knots, which are copied and sorted. Repeating a knot gives up one continuous derivative there.</summary>
    /// <param name="knots">The inner knots, strictly inside the boundary.</param>
    /// <param name="lower">The lower end of the boundary.</param>
    /// <param name="upper">The upper end.</param>
    /// <param name="degree">The degree of each piece.</param>
    /// <param name="intercept">Whether to keep the first B-spline, so that the columns sum to one.</param>
    /// <exception cref="ArgumentException">The degree is not between 0 and 100, or the knots are not finite and inside the boundary.</exception>
    public BSplineBasis(ReadOnlySpan<double> knots, double lower, double upper, int degree = 3, bool intercept = false)
        : base(knots.Length + CheckedDegree(degree, 0) + (intercept ? 1 : 0))
    {
        Check.That(lower < upper && double.IsFinite(upper - lower), nameof(lower),
            $"The boundary runs from {lower} to {upper}, but must be finite and have some width.");
        foreach (double knot in knots)
            Check.That(knot > lower && knot < upper, nameof(knots), $"The knot {knot} is not inside the boundary, {lower} to {upper}.");
        (_knots, Degree, HasIntercept) = (Sorted(knots), degree, intercept);
        double[] t = _sequence = [.. Enumerable.Repeat(lower, degree + 1), .. _knots, .. Enumerable.Repeat(upper, degree + 1)];
        _cubics = [.. Enumerable.Range(1, degree == 3 ? knots.Length + 1 : 0).Select(k =>
            new CubicPiece(t[k], t[k + 1], t[k + 2], t[k + 3], t[k + 4], t[k + 5]))];
    }

    /// <summary>The inner knots, in increasing order.</summary>
    public ReadOnlySpan<double> Knots => _knots;

    /// <summary>The lower end of the boundary.</summary>
    public double Lower => _sequence[0];

    /// <summary>The upper end of the boundary.</summary>
    public double Upper => _sequence[^1];

    /// <summary>The degree of each piece.</summary>
    public int Degree { get; }

    /// <summary>Whether the first B-spline is kept.</summary>
    public bool HasIntercept { get; }

    /// <summary>A basis of the given number of columns over the range of x, with knots at its quantiles.</summary>
    /// <exception cref="ArgumentException">x is constant or not finite, or there are too few columns for the degree.</exception>
    public static BSplineBasis AtQuantiles(ReadOnlySpan<double> x, int columns, int degree = 3, bool intercept = false)
    {
        (double lower, double upper) = Range(x);
        return new(InnerKnots(x, columns, CheckedDegree(degree, 0) + (intercept ? 1 : 0), lower, upper), lower, upper, degree, intercept);
    }

    /// <summary>
    /// Knots at quantiles of the values within a boundary, one for each column beyond those of a basis with none. Ties can put a knot
    /// on the boundary; as in R, it then moves an eighth of the way to the nearest other knot.
    /// </summary>
    internal static double[] InnerKnots(ReadOnlySpan<double> x, int columns, int withoutKnots, double lower, double upper)
    {
        Check.That(columns >= Math.Max(1, withoutKnots), nameof(columns),
            $"The number of columns is {columns}, but must be at least {Math.Max(1, withoutKnots)}.");
        double[] inside = Array.FindAll(x.ToArray(), value => value >= lower && value <= upper);
        Check.That(inside.Length > 0, nameof(x), $"No value is inside the boundary, {lower} to {upper}.");
        double[] knots = Quantiles(inside, columns - withoutKnots);
        double first = knots.FirstOrDefault(knot => knot > lower, upper);
        knots = Array.ConvertAll(knots, knot => knot == lower ? lower + ((first - lower) / 8) : knot);
        double last = knots.LastOrDefault(knot => knot < upper, lower);
        return Array.ConvertAll(knots, knot => knot == upper ? upper - ((upper - last) / 8) : knot);
    }

    /// <summary>
    /// Writes a derivative of the degree + 1 B-splines that are not zero on the piece that holds x, by de Boor's recurrence.
    /// Returns the index of the first of them, counting the one that a basis without an intercept leaves out.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    internal int EvaluatePiece(double x, int derivative, Span<double> values)
    {
        if (Degree == 3 && derivative == 0) return EvaluateCubic(x, out values[0], out values[1], out values[2], out values[3]);
        int first = OrderStatistics.CountUpTo(Knots, x), left = first + Degree;
        values[0] = derivative > Degree ? 0 : 1;
        for (int degree = 1; degree <= Degree; degree++)
        {
            bool differentiates = degree > Degree - derivative;
            double carried = 0;
            for (int k = 0; k < degree; k++)
            {
                double low = _sequence[left + k + 1 - degree], high = _sequence[left + k + 1], share = values[k] / (high - low);
                values[k] = carried + (share * (differentiates ? -degree : high - x));
                carried = share * (differentiates ? degree : x - low);
            }

            values[degree] = carried;
        }

        return first;
    }

    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    internal override void Write(double x, Span<double> row)
    {
        Span<double> values = stackalloc double[MostDegree + 1];
        int first = EvaluatePiece(x, 0, values) - (HasIntercept ? 0 : 1);
        for (int j = 0; j < row.Length; j++) row[j] = (uint)(j - first) <= (uint)Degree ? values[j - first] : 0;
    }

    /// <summary><see cref="EvaluatePiece"/> written out for the usual case, with the same bits, so that it stays in registers.</summary>
    [MethodImpl(Simd.Inline)]
    internal int EvaluateCubic(double x, out double first, out double second, out double third, out double fourth)
    {
        int index = OrderStatistics.CountUpTo(_knots, x);
        ref readonly CubicPiece t = ref _cubics[index];

        // Divisions go in pairs, since the processor starts only one at a time.
        double below = x - t.T2, above = t.T3 - x;
        Vector128<double> near = Vector128.Create(above, below), shares = near * t.Line / t.InnerSpans, outer = shares * near / t.OuterSpans;
        double middle = ((shares.ToScalar() * (x - t.T1)) + (shares.GetElement(1) * (t.T4 - x))) / (t.T4 - t.T1);
        first = outer.ToScalar() * above;
        second = (outer.ToScalar() * (x - t.T0)) + (middle * (t.T4 - x));
        third = (middle * (x - t.T1)) + (outer.GetElement(1) * (t.T5 - x));
        fourth = outer.GetElement(1) * below;
        return index;
    }

    /// <summary>The three knots on each side of a piece.</summary>
    private readonly record struct CubicPiece(double T0, double T1, double T2, double T3, double T4, double T5)
    {
        public double Line { get; } = 1 / (T3 - T2);

        public Vector128<double> InnerSpans { get; } = Vector128.Create(T3 - T1, T4 - T2);

        public Vector128<double> OuterSpans { get; } = Vector128.Create(T3 - T0, T5 - T2);
    }
}
