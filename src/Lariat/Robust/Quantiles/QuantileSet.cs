namespace Lariat;

/// <summary>What <see cref="QuantileRegression"/> found for each quantile. Quantiles are numbered from 0, in the order that they were given.</summary>
public sealed class QuantileSet : Model, IHasCandidates
{
    private readonly QuantileModel[] _fits;

    internal QuantileSet(QuantileModel[] fits, int count, bool penalized, ValidationCurve[] curves, bool foldsConverged) : base(fits[0].Columns) =>
        (_fits, Count, IsPenalized, Curves, Converged) = (fits, count, penalized, curves.AsReadOnly(),
            foldsConverged && Array.TrueForAll(fits, fit => fit.Converged));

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
    public QuantileModel this[int quantile] => Path(quantile) is [QuantileModel only] ? only : Path(quantile)[CurveOf(quantile).WithinOneStandardError];

    /// <summary>A quantile's fits from the largest λ to the smallest; one fit without a penalty.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such quantile.</exception>
    public ReadOnlySpan<QuantileModel> Path(int quantile)
    {
        Guard.Range(quantile, 1, Count);
        return _fits.AsSpan(quantile * (_fits.Length / Count), _fits.Length / Count);
    }

    /// <summary>A quantile's fit at the largest λ with the best held-out loss.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such quantile.</exception>
    /// <exception cref="InvalidOperationException">The fits were not cross-validated.</exception>
    public QuantileModel AtMinimum(int quantile) => Path(quantile)[CurveOf(quantile).Best];

    /// <summary>A quantile's line at any λ within its grid, interpolated linearly between its neighbours.</summary>
    /// <exception cref="ArgumentException">There is no such quantile, or λ is outside the grid.</exception>
    public LinearModel AtLambda(int quantile, double lambda)
    {
        QuantileModel[] path = [.. Path(quantile)];
        (int below, int above, double share) = LambdaGrid.Locate(Array.ConvertAll(path, fit => fit.Lambda),
            lambda, !path[0].Coefficients.ContainsAnyExcept(0.0));
        return new(double.Lerp(path[below].Intercept, path[above].Intercept, share),
            [.. path[below].Coefficients.ToArray().Zip(path[above].Coefficients.ToArray(), (low, high) => double.Lerp(low, high, share))]);
    }

    private ValidationCurve CurveOf(int quantile) =>
        Curves.Count > 0 ? Curves[quantile] : throw new InvalidOperationException("Lambda was not cross-validated; choose a fit from Path.");

    Model IHasCandidates.Choose(ChoiceRule rule)
    {
        LinearModel[] each = [.. Enumerable.Range(0, Count).Select(quantile =>
            rule == ChoiceRule.Best && Path(quantile).Length > 1 ? AtMinimum(quantile) : this[quantile])];
        return each is [LinearModel only] ? only : new MultiResponseModel(each);
    }
}
