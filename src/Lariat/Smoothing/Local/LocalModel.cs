namespace Lariat;

/// <summary>The figures of a local regression. L is the matrix that turns the responses of the n rows of positive weight into fits.</summary>
public readonly record struct LocalSummary
{
    /// <summary>The span, or the neighbours' share of the rows; NaN for a fixed bandwidth.</summary>
    public double Span { get; internal init; }

    /// <summary>tr L: the sum of the leverages.</summary>
    public double DegreesOfFreedom { get; internal init; }

    /// <summary>tr LᵀL, or with weights Σ wᵢLᵢⱼ² / wⱼ.</summary>
    public double EquivalentParameters { get; internal init; }

    /// <summary>n − 2·tr L + tr LᵀL.</summary>
    public double ResidualDegreesOfFreedom { get; internal init; }

    /// <summary>√(Σ wᵢrᵢ² / the residual degrees of freedom); for a robust fit, its counterpart for the bisquare M-estimate.</summary>
    public double Sigma { get; internal init; }

    /// <summary>The weighted mean of (rᵢ / (1 − Lᵢᵢ))², which keeps each radius as it is; NaN if a leverage is 1.</summary>
    public double LeaveOneOut { get; internal init; }

    /// <summary>The largest gap between the interpolated and the direct fit at 64 evenly ranked rows, in y's units; 0 for a direct surface.</summary>
    public double InterpolationError { get; internal init; }
}

/// <summary>A fitted local regression. Predicting allocates nothing once a thread's scratch memory has grown.</summary>
public sealed class LocalModel : RegressionModel, IHasStandardErrors
{
    private readonly LocalSummary[] _candidates;

    internal LocalModel(LocalShape shape, LocalScaling scaling, LocalField field, LocalSummary summary, LocalSummary[] candidates)
        : base(shape.Columns, Likelihood.Gaussian) =>
        (Shape, Scaling, Field, Summary, _candidates) = (shape, scaling, field, summary, candidates);

    private enum Quantity
    {
        Fit,
        Leverage,
        Variance,
    }

    /// <summary>The span, the degrees of freedom and the errors.</summary>
    public LocalSummary Summary { get; }

    /// <summary>The same for every span that was tried, in the order given.</summary>
    public ReadOnlySpan<LocalSummary> Candidates => _candidates;

    /// <summary>Direct or interpolated.</summary>
    public LocalSurface Surface => Field is DirectField ? LocalSurface.Direct : LocalSurface.Interpolated;

    /// <inheritdoc cref="LocalOptions.VaryingColumns"/>
    public int VaryingColumns => Shape.Varying;

    double IHasStandardErrors.Sigma => Summary.Sigma;

    double IHasStandardErrors.IntervalDegreesOfFreedom => Summary.ResidualDegreesOfFreedom;

    internal LocalShape Shape { get; }

    internal LocalScaling Scaling { get; }

    internal LocalField Field { get; }

    /// <inheritdoc/>
    public override double PredictLink(ReadOnlySpan<double> row) => Evaluate(row, Quantity.Fit);

    /// <summary>σ·√Σ(lⱼ² / wⱼ), where the prediction for the row is Σ lⱼyⱼ. It is NaN where a grid far from every row cannot give it.</summary>
    /// <exception cref="ArgumentException">The row does not have <see cref="Model.Columns"/> values.</exception>
    public double StandardError(ReadOnlySpan<double> row) =>
        Evaluate(row, Quantity.Variance) is var variance && (variance > 0 || Field is not GridField) ? Summary.Sigma * Math.Sqrt(variance) : double.NaN;

    /// <summary>The leverage of a fitted row with these predictors and this weight.</summary>
    /// <exception cref="ArgumentException">The row does not have <see cref="Model.Columns"/> values.</exception>
    public double Leverage(ReadOnlySpan<double> row, double weight = 1) => Math.Min(1, weight * Evaluate(row, Quantity.Leverage));

    /// <summary>The intercept, then the coefficient of each varying column, at a position in the other columns.</summary>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    public void CoefficientsAt(ReadOnlySpan<double> position, Span<double> coefficients)
    {
        Guard.Size(position.Length, Shape.Dimensions);
        Guard.Size(coefficients.Length, Shape.Linear);
        Channels(position, coefficients);
        coefficients[0] -= Vectors.PortableDot(coefficients[1..], Scaling.Centres);
    }

    private double Evaluate(ReadOnlySpan<double> row, Quantity quantity)
    {
        CheckRow(row);
        Span<double> linear = stackalloc double[Shape.Linear], channels = stackalloc double[quantity == Quantity.Fit ? Shape.Linear : Shape.Channels];
        linear[0] = 1;
        for (int j = 0; j < Shape.Varying; j++) linear[j + 1] = row[j] - Scaling.Centres[j];
        Channels(row[Shape.Varying..], channels);
        return quantity switch { Quantity.Fit => Shape.Fit(channels, linear), Quantity.Leverage => Shape.Leverage(channels, linear), _ => Shape.Variance(channels, linear) };
    }

    private void Channels(ReadOnlySpan<double> position, Span<double> channels)
    {
        if (Vectors.IndexOfNonFinite(position) < 0) Field.At(position, channels, Scratch);
        else channels.Fill(double.NaN);
    }
}
