using System.Runtime.Intrinsics;

namespace Lariat;

/// <summary>The figures of a fitted spline. n counts the rows of positive weight.</summary>
public readonly record struct SplineSummary
{
    /// <summary>The λ that was given or chosen.</summary>
    public double Lambda { get; internal init; }

    /// <summary>The trace of the smoother: the sum of the leverages.</summary>
    public double DegreesOfFreedom { get; internal init; }

    /// <summary>n − df.</summary>
    public double ResidualDegreesOfFreedom { get; internal init; }

    /// <summary>√(Σ wᵢrᵢ² / (n − df)); NaN for a spline that interpolates.</summary>
    public double Sigma { get; internal init; }

    /// <summary>The weighted mean of rᵢ², over (1 − df / n)²; NaN for a spline that interpolates.</summary>
    public double Gcv { get; internal init; }

    /// <summary>The weighted mean of (rᵢ / (1 − leverageᵢ))²; NaN if a leverage is 1.</summary>
    public double LeaveOneOut { get; internal init; }

    /// <summary>False if no λ gave the degrees of freedom that were asked for to six digits.</summary>
    public bool Converged { get; internal init; }
}

/// <summary>
/// A fitted spline in its solver's buffers. Only <see cref="ToOwned"/> allocates. Reading it after the solver's next fit throws
/// <see cref="InvalidOperationException"/>.
/// </summary>
public readonly ref struct SplineView
{
    private readonly SolverGate.Ticket _ticket;

    internal SplineView(
        ReadOnlySpan<double> knots, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> inverseBand, SplineSummary summary,
        SolverGate.Ticket ticket = default)
    {
        Knots = knots;
        Coefficients = coefficients;
        InverseBand = inverseBand;
        Summary = summary;
        _ticket = ticket;
    }

    /// <summary>λ, the degrees of freedom and the criteria.</summary>
    public SplineSummary Summary => _ticket.Checked(field);

    /// <summary>The knots, rising from the least x to the greatest.</summary>
    public ReadOnlySpan<double> Knots => _ticket.Checked(field);

    internal ReadOnlySpan<double> Coefficients { get; }

    internal ReadOnlySpan<double> InverseBand { get; }

    /// <summary>The curve at x, or its first or second derivative. It is a straight line beyond the data.</summary>
    /// <exception cref="ArgumentException">The derivative is not 0, 1 or 2.</exception>
    public double Evaluate(double x, int derivative = 0)
    {
        Check.That(derivative is >= 0 and <= 2, nameof(derivative), $"The derivative is {derivative}, but must be 0, 1 or 2.");
        return _ticket.Checked(new CubicBasis(Knots).Evaluate(Coefficients, x, derivative));
    }

    /// <summary>The leverage of a fitted row with this x and this weight: w·bᵀ(BᵀWB + λΩ)⁻¹b, where b is the basis at x.</summary>
    public double Leverage(double x, double weight = 1)
    {
        Vector256<double> splines = new CubicBasis(Knots).At(x, 0, out int first);
        return _ticket.Checked(weight * Math.Max(0, new BandBlock(InverseBand[(CubicBasis.Order * first)..]).Form(splines)));
    }

    /// <summary>Wahba's Bayesian standard error of the curve at x, σ·√leverage, which allows for the bias of smoothing.</summary>
    public double StandardError(double x) => Summary.Sigma * Math.Sqrt(Leverage(x));

    /// <summary>A copy that outlasts the solver's next fit.</summary>
    public SplineModel ToOwned() => _ticket.Checked(new SplineModel(Knots.ToArray(), Coefficients.ToArray(), InverseBand.ToArray(), Summary));
}
