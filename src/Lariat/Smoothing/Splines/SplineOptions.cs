namespace Lariat;

/// <summary>What a spline's λ minimises when neither it nor the degrees of freedom are given.</summary>
public enum SplineCriterion
{
    /// <summary>Generalised cross-validation: <see cref="SplineSummary.Gcv"/>.</summary>
    Gcv,

    /// <summary>Leave-one-out cross-validation: <see cref="SplineSummary.LeaveOneOut"/>.</summary>
    LeaveOneOut,
}

/// <summary>A cubic smoothing spline minimises Σ wᵢ(yᵢ − f(xᵢ))² + λ∫f″², with x and the weights in their own units.</summary>
public sealed record SplineOptions : FitOptions
{
    /// <summary>For <see cref="Knots"/>: a knot at every distinct x.</summary>
    public const int AllKnots = int.MaxValue;

    /// <summary>λ, from 0 (interpolation) to infinity (the least-squares line). Give this or <see cref="DegreesOfFreedom"/>, or neither.</summary>
    public double? Lambda { get; init; }

    /// <summary>The trace of the smoother, from 2 (a line) to the number of distinct x, or to the knots plus 2 if that is less.</summary>
    public double? DegreesOfFreedom { get; init; }

    /// <summary>What chooses λ if nothing else does.</summary>
    public SplineCriterion Criterion { get; init; }

    /// <summary>
    /// The most knots to use, at least 2, evenly spaced among the distinct x. By default the number that R's smooth.spline uses: all
    /// below 50 distinct values, rising to about 200.
    /// </summary>
    public int? Knots { get; init; }

    /// <summary>The loss that cross-validation scores held-out rows by.</summary>
    public Measure Measure { get; init; }

    /// <summary>What errors call x.</summary>
    internal string Name { get; init; } = "x";

    internal void Validate()
    {
        Check.That(Lambda is null || DegreesOfFreedom is null, nameof(Lambda), $"Lambda and the degrees of freedom both set the smoothness; give one.");
        Check.That(Lambda is null or >= 0, nameof(Lambda), $"Lambda is {Lambda}, but must be 0 or more.");
        Check.That(Knots is null or >= 2, nameof(Knots), $"Knots is {Knots}, but must be at least 2.");
        Check.That(Criterion is SplineCriterion.Gcv or SplineCriterion.LeaveOneOut, nameof(Criterion), $"{Criterion} is not a criterion.");
    }
}
