namespace Lariat;

/// <summary>The solution at one λ of a path.</summary>
public readonly record struct PathPoint
{
    /// <summary>The strength of the penalty.</summary>
    public double Lambda { get; internal init; }

    /// <summary>The number of columns with a coefficient other than zero (in any class).</summary>
    public int Nonzero { get; internal init; }

    /// <summary>1 − deviance / null deviance: R² for a Gaussian response.</summary>
    public double DevianceRatio { get; internal init; }

    /// <summary>The largest violation of the optimality conditions over all columns, on the standardised scale, over λ; NaN if λ is 0.</summary>
    public double KktViolation { get; internal init; }

    /// <summary>Whether each column's violation is within the tolerance, or at rounding level where λ is too small for that.</summary>
    public bool Converged { get; internal init; }

    /// <summary>
    /// Whether columns with no penalty here fit some rows perfectly, so that there is no optimum to converge to. A model file does not keep it.
    /// </summary>
    public bool Separated { get; internal init; }

    /// <summary>The value of <see cref="ElasticNetOptions.Criterion"/>, up to a constant of the data; null if there is none.</summary>
    public double? Criterion { get; internal init; }
}
