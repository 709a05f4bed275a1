namespace Lariat;

/// <summary>
/// Piecewise polynomials as x, …, x^degree and then, for each knot ξ, the truncated powers (x − ξ)₊ᵐ for m from continuity + 1 to the
/// degree. Each coefficient is the jump in a derivative at a knot, over m!. A <see cref="BSplineBasis"/> is better conditioned.
/// </summary>
public sealed class TruncatedPowerBasis : Basis
{
    private readonly double[] _knots;

    /// <summary>A basis on the given knots, which are copied and sorted.</summary>
    /// <param name="knots">Where the pieces meet. A value at a knot belongs to the piece above it.</param>
    /// <param name="degree">The degree of each piece.</param>
    /// <param name="continuity">The highest continuous derivative: −1 for separate pieces, and by default degree − 1, a spline.</param>
    /// <exception cref="ArgumentException">A knot is not finite, the degree is not between 0 and 100, or the continuity is not from −1 to
    /// degree − 1.</exception>
    public TruncatedPowerBasis(ReadOnlySpan<double> knots, int degree = 3, int? continuity = null)
        : base(Count(knots.Length, degree, continuity ?? (degree - 1))) =>
        (_knots, Degree, Continuity) = (Sorted(knots), degree, continuity ?? (degree - 1));

    /// <summary>The knots, in increasing order.</summary>
    public ReadOnlySpan<double> Knots => _knots;

    /// <summary>The degree of each piece.</summary>
    public int Degree { get; }

    /// <summary>The highest derivative that is continuous at the knots; −1 if the function itself may jump.</summary>
    public int Continuity { get; }

    internal override void Write(double x, Span<double> row)
    {
        int column = 0, reached = OrderStatistics.CountUpTo(_knots, x);
        for (int k = -1; k < reached; k++)
        {
            double distance = k < 0 ? x : x - _knots[k], power = 1;
            for (int m = 0; m <= Degree; m++, power *= distance)
            {
                if (m > (k < 0 ? 0 : Continuity)) row[column++] = power;
            }
        }

        row[column..].Clear();
    }

    private static int Count(int knots, int degree, int continuity)
    {
        CheckedDegree(degree, 0);
        Check.That(continuity >= -1 && continuity < degree, nameof(continuity), $"The continuity is {continuity}, but must be between -1 and {degree - 1}.");
        return checked(degree + (knots * (degree - continuity)));
    }
}
