namespace Lariat;

/// <summary>How a ridge regression fits at one λ. H is its hat matrix, and n counts the rows of positive weight.</summary>
public readonly record struct RidgePoint
{
    /// <summary>λ.</summary>
    public double Lambda { get; internal init; }

    /// <summary>The trace of H, which counts the intercept.</summary>
    public double DegreesOfFreedom { get; internal init; }

    /// <summary>√(Σ wᵢrᵢ² / trace (I − H)²), which the standard errors use.</summary>
    public double Sigma { get; internal init; }

    /// <summary>The weighted mean of rᵢ², over (1 − degrees of freedom / n)².</summary>
    public double Gcv { get; internal init; }

    /// <summary>The weighted mean of (rᵢ / (1 − Hᵢᵢ))²: leave-one-out with the scales held fixed. NaN for a fit to moments.</summary>
    public double LeaveOneOut { get; internal init; }
}

/// <summary>Ridge regressions over some values of λ, each as a linear model in the data's units.</summary>
public sealed class RidgePath : Model, IHasCandidates
{
    private readonly RidgePoint[] _points;
    private readonly LinearModel[] _models;
    private readonly double[][] _standardErrors;

    internal RidgePath(RidgePoint[] points, LinearModel[] models, double[][] standardErrors, ValidationCurve? curve) : base(models[0].Columns)
    {
        (_points, _models, _standardErrors, Curve) = (points, models, standardErrors, curve);
        bool hasLeaveOneOut = Array.Exists(points, point => double.IsFinite(point.LeaveOneOut));
        Best = curve?.Best ?? Enumerable.Range(0, points.Length)
            .MinBy(point => (hasLeaveOneOut ? points[point].LeaveOneOut : points[point].Gcv) is >= 0 and double loss ? loss : double.PositiveInfinity);
    }

    /// <summary>The fit at each λ, in the order that they were given.</summary>
    public ReadOnlySpan<RidgePoint> Points => _points;

    /// <summary>The held-out loss at each point; null without folds.</summary>
    public ValidationCurve? Curve { get; }

    /// <summary>The point with the least held-out loss: over the folds if there are any, else by leave-one-out, else by GCV.</summary>
    public int Best { get; }

    /// <summary>The predictors that did not vary, whose coefficients are zero. A model file does not keep this.</summary>
    public IReadOnlyList<int> ConstantColumns { get; internal init; } = [];

    /// <summary>The model at a point, counted from 0. It allocates nothing.</summary>
    /// <exception cref="ArgumentException">There is no such point.</exception>
    public LinearModel At(int point)
    {
        Guard.Range(point, 1, _models.Length);
        return _models[point];
    }

    /// <summary>The standard error of each coefficient at a point, in the data's units. It measures the spread, and leaves out the bias.</summary>
    /// <exception cref="ArgumentException">There is no such point.</exception>
    public ReadOnlySpan<double> StandardErrors(int point)
    {
        Guard.Range(point, 1, _models.Length);
        return _standardErrors[point];
    }

    /// <summary>Adds a curve over the points, whose one-standard-error choice is made to favour the largest λ whatever their order.</summary>
    internal RidgePath With(ValidationCurve curve)
    {
        var reordered = ValidationCurve.Choose(curve, [.. curve.Mean], [.. curve.StandardError], point => -_points[point].Lambda);
        return new(_points, _models, _standardErrors, reordered) { ConstantColumns = ConstantColumns };
    }

    Model IHasCandidates.Choose(ChoiceRule rule) => At(rule.Among(Curve, Best));
}
