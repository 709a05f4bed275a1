namespace Lariat;

/// <summary>AIC and BIC of least-squares fits to the same rows, on R's scale.</summary>
/// <param name="rows">The number of rows of positive weight.</param>
/// <param name="logWeights">Σ log wᵢ over those rows.</param>
internal readonly struct GaussianCriteria(long rows, double logWeights)
{
    public static double LogWeights(ReadOnlySpan<double> weights)
    {
        double sum = 0;
        foreach (double weight in weights) sum += weight > 0 ? Math.Log(weight) : 0;
        return sum;
    }

    /// <summary>−2·log-likelihood, plus the penalty for each coefficient and for the variance.</summary>
    public double Penalized(double residualSquares, long coefficients, double penalty) =>
        (rows * (Math.Log(2 * Math.PI * residualSquares / rows) + 1)) - logWeights + (penalty * (coefficients + 1));
}
