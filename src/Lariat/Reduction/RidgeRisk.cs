namespace Lariat;

/// <summary>How far ridge estimates at one λ fall from the true coefficients over repeated responses, in the data's units.</summary>
public sealed class RidgeRisk
{
    private readonly double[] _bias;
    private readonly double[] _variance;

    internal RidgeRisk(double lambda, double[] bias, double[] variance) => (Lambda, _bias, _variance) = (lambda, bias, variance);

    /// <summary>λ.</summary>
    public double Lambda { get; }

    /// <summary>The expected estimate of each coefficient, less the true one.</summary>
    public ReadOnlySpan<double> Bias => _bias;

    /// <summary>The variance of each estimate.</summary>
    public ReadOnlySpan<double> Variance => _variance;

    /// <summary>Σ (biasⱼ² + varianceⱼ), without the intercept.</summary>
    public double MeanSquaredError => Vectors.Dot(_bias, _bias) + Vectors.Sum(_variance);
}
