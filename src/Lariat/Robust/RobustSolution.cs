namespace Lariat;

/// <summary>What a robust solver found, in the units and the rows of its <see cref="ScaledDesign"/>.</summary>
internal sealed record RobustSolution(double[] Coefficients, double[] Residuals, double[] Weights, double Scale)
{
    /// <summary>An S for which the coefficients have covariance scale²·SSᵀ; null if there is no such estimate.</summary>
    public Matrix? RelativeRoot { get; init; }

    public double Objective { get; init; } = double.NaN;

    public int Iterations { get; init; }

    public int KeptRows { get; init; }

    public bool Exhaustive { get; init; }

    public bool Converged { get; init; } = true;

    /// <summary>1 for each residual no larger than a limit, and 0 for the others.</summary>
    public static double[] Within(double limit, double[] residuals) => Array.ConvertAll(residuals, residual => Math.Abs(residual) <= limit ? 1.0 : 0);
}
