namespace Lariat;

/// <summary>What <see cref="QuantileRegression"/> found for each quantile. Quantiles are numbered from 0, in the order that they were given.</summary>
public sealed class QuantileFits : Model
{
    private readonly QuantileFit[] _fits;

    internal QuantileFits(QuantileFit[] fits, int count, bool penalized, ValidationCurve[] curves, bool foldsConverged) : base(fits[0].Columns) =>
        (_fits, Count, IsPenalized, Curves, Converged) = (fits, count, penalized, curves.AsReadOnly(), foldsConverged && Array.TrueForAll(fits, fit => fit.Converged));

    /// <summary>The number of quantiles.</summary>
    public int Count { get; }

    /// <summary>Whether there is a penalty.</summary>
    public bool IsPenalized { get; }

    /// <summary>For each quantile, the held-out loss at each point of its <see cref="Path"/>; empty without cross-validation.</summary>
    public IReadOnlyList<ValidationCurve> Curves { get; }

    /// <summary>Whether every fit, those of any folds included, was verified to be optimal.</summary>
    public bool Converged { get; }

    /// <summary>A quantile's only fit or, if λ was cross-validated, that at the largest λ within one standard error of the best.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such quantile.</exception>
    /// <exception cref="InvalidOperationException">There are several values of λ, and they were not cross-validated.</exception>
    public QuantileFit this[int quantile] => Path(quantile) is [QuantileFit only] ? only : Path(quantile)[CurveOf(quantile).WithinOneStandardError];

    /// <summary>A quantile's fits from the largest λ to the smallest; one fit without a penalty.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such quantile.</exception>
    public ReadOnlySpan<QuantileFit> Path(int quantile)
    {
        Guard.Range(quantile, 1, Count);
        return _fits.AsSpan(quantile * (_fits.Length / Count), _fits.Length / Count);
    }

    /// <summary>A quantile's fit at the largest λ with the best held-out loss.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such quantile.</exception>
    /// <exception cref="InvalidOperationException">The fits were not cross-validated.</exception>
    public QuantileFit AtMinimum(int quantile) => Path(quantile)[CurveOf(quantile).Best];

    private ValidationCurve CurveOf(int quantile) =>
        Curves.Count > 0 ? Curves[quantile] : throw new InvalidOperationException("Lambda was not cross-validated; choose a fit from Path.");
}
