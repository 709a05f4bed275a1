namespace Lariat;

/// <summary>A fitted cubic smoothing spline, whose one column is x. Nothing that it does allocates.</summary>
public sealed class SplineModel : RegressionModel, IHasStandardErrors
{
    private readonly double[] _knots;
    private readonly double[] _coefficients;
    private readonly double[] _inverseBand;

    internal SplineModel(double[] knots, double[] coefficients, double[] inverseBand, SplineSummary summary) : base(1, Likelihood.Gaussian) =>
        (_knots, _coefficients, _inverseBand, Summary) = (knots, coefficients, inverseBand, summary);

    /// <inheritdoc cref="SplineView.Summary"/>
    public SplineSummary Summary { get; }

    /// <inheritdoc cref="SplineView.Knots"/>
    public ReadOnlySpan<double> Knots => _knots;

    double IHasStandardErrors.Sigma => Summary.Sigma;

    double IHasStandardErrors.IntervalDegreesOfFreedom => Summary.ResidualDegreesOfFreedom;

    internal SplineView View => new(_knots, _coefficients, _inverseBand, Summary);

    /// <inheritdoc cref="SplineView.Evaluate"/>
    public double Evaluate(double x, int derivative = 0) => View.Evaluate(x, derivative);

    /// <inheritdoc cref="SplineView.Leverage"/>
    public double Leverage(double x, double weight = 1) => View.Leverage(x, weight);

    /// <inheritdoc cref="SplineView.StandardError"/>
    public double StandardError(double x) => View.StandardError(x);

    /// <inheritdoc/>
    public override double PredictLink(ReadOnlySpan<double> row)
    {
        CheckRow(row);
        return Evaluate(row[0]);
    }

    double IHasStandardErrors.StandardError(ReadOnlySpan<double> row)
    {
        CheckRow(row);
        return StandardError(row[0]);
    }
}
