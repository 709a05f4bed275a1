using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Polynomials of degree 1, 2, …, without the constant: R's <c>poly</c>.</summary>
public sealed class PolynomialBasis : Basis
{
    private readonly double[] _centres;
    private readonly double[] _norms;

    /// <summary>Orthonormal polynomials by normsₖ₊₁·pₖ₊₁ = (x − centresₖ)·pₖ − normsₖ·pₖ₋₁, from p₀ = 1 / norms₀.</summary>
    internal PolynomialBasis(double[] centres, double[] norms) : base(CheckedDegree(centres.Length, 1))
    {
        Check.Finite(centres);
        Check.That(norms.Length == centres.Length + 1 && Array.TrueForAll(norms, norm => norm is > 0 and < double.PositiveInfinity), nameof(norms),
            $"There must be a positive norm for each degree.");
        (_centres, _norms) = (centres, norms);
    }

    private PolynomialBasis(int degree) : base(CheckedDegree(degree, 1)) => (_centres, _norms) = ([], []);

    /// <summary>Whether the columns are the plain powers.</summary>
    public bool IsRaw => _norms.Length == 0;

    internal ReadOnlySpan<double> Centres => _centres;

    internal ReadOnlySpan<double> Norms => _norms;

    /// <summary>x, x², and so on up to the degree.</summary>
    /// <exception cref="ArgumentException">The degree is not between 1 and 100.</exception>
    public static PolynomialBasis Raw(int degree) => new(degree);

    /// <summary>The polynomials whose values at x are orthogonal to each other and to a constant, with unit length.</summary>
    /// <exception cref="ArgumentException">x is not finite, or the degree is not between 1 and 100, or is too high for the values of x.</exception>
    public static PolynomialBasis Orthogonal(ReadOnlySpan<double> x, int degree)
    {
        CheckedDegree(degree, 1);
        (double lower, double upper) = Range(x);
        HashSet<double> distinct = [];
        for (int i = 0; i < x.Length && distinct.Count <= degree; i++) distinct.Add(x[i]);
        Check.That(distinct.Count > degree, nameof(degree), $"The degree is {degree}, but must be below the number of distinct values, {distinct.Count}.");

        // Lanczos's process, with each polynomial made orthogonal to all the earlier ones so that high degrees stay accurate.
        (Matrix values, Workspace workspace, double middle) = (new(x.Length, degree + 1), new(), (lower / 2) + (upper / 2));
        double[] shifted = new double[x.Length], centres = new double[degree], norms = new double[degree + 1], components = new double[degree];
        Vectors.Add(-middle, x, shifted);
        values.Column(0).Fill(1 / (norms[0] = Math.Sqrt(x.Length)));
        for (int k = 0; k < degree; k++)
        {
            Span<double> next = values.Column(k + 1);
            Vectors.Multiply(shifted, values.Column(k), next);
            MatrixView earlier = values.View.Slice(0, 0, x.Length, k + 1);
            norms[k + 1] = GramSchmidt.Orthogonalize(earlier, next, components.AsSpan(0, k + 1), GramSchmidtMethod.Reorthogonalized, workspace);
            centres[k] = middle + components[k];
            Vectors.Scale(1 / norms[k + 1], next);
        }

        // The recurrence, which is all that a saved model has, can lose every digit at an isolated value.
        var basis = new PolynomialBasis(centres, norms);
        basis.Evaluate(x, values.Span.Slice(0, 0, x.Length, degree));
        Vectors.AddScaled(-1, values.Column(degree), values.Column(degree - 1));
        Check.That(Vectors.Norm(values.Column(degree - 1)) <= 1e-6, nameof(degree),
            $"The degree {degree} is too high to evaluate accurately on values spread like these; use a lower one, or a spline.");
        return basis;
    }

    [MethodImpl(Simd.Hot)]
    internal override void Write(double x, Span<double> row)
    {
        double value = IsRaw ? 1 : 1 / _norms[0], other = 0;
        for (int k = 0; k < row.Length; k++)
        {
            if (IsRaw)
            {
                // The rounding of each product is carried along, so that every power is rounded once. High degrees need that.
                double product = value * x, error = Math.FusedMultiplyAdd(value, x, -product) + (other * x);
                value = double.IsFinite(product) ? product + error : product;
                other = product - value + error;
            }
            else
            {
                (value, other) = ((((x - _centres[k]) * value) - (_norms[k] * other)) / _norms[k + 1], value);
            }

            row[k] = value;
        }
    }
}
