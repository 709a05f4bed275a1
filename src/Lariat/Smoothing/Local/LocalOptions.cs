namespace Lariat;

/// <summary>How a neighbour's weight falls with u, its distance over the neighbourhood's radius.</summary>
public enum LocalKernel
{
    /// <summary>(1 − u³)³ up to u = 1.</summary>
    Tricube,

    /// <summary>1 − u² up to u = 1.</summary>
    Epanechnikov,

    /// <summary>exp(−u² / 2): the radius is the standard deviation.</summary>
    Gaussian,

    /// <summary>1 up to and including u = 1.</summary>
    Boxcar,
}

/// <summary>Where local regressions are solved.</summary>
public enum LocalSurface
{
    /// <summary><see cref="Direct"/> up to 10,000 rows, and <see cref="Interpolated"/> above.</summary>
    Automatic,

    /// <summary>At every point that is asked for. The model keeps the data, and a fit takes time in proportion to rows × neighbours.</summary>
    Direct,

    /// <summary>
    /// On a grid, with cubic interpolation between its nodes and straight lines beyond, in time proportional to the rows. Where the grid
    /// cannot follow the data it is refined, or the regression is solved directly.
    /// </summary>
    Interpolated,
}

/// <summary>
/// Local regression fits a polynomial by weighted least squares around each point. Give at most one of <see cref="Span"/>,
/// <see cref="Spans"/>, <see cref="Neighbours"/> and <see cref="Bandwidth"/>; the defaults are those of R's loess.
/// </summary>
public sealed record LocalOptions : FitOptions
{
    internal const double DefaultSpan = 0.75;

    /// <summary>The radius is the distance to the ⌊span·n⌋th nearest row; above 1, √span times that to the farthest. 0.75 by default.</summary>
    public double? Span { get; init; }

    /// <summary>Spans to try; the one with the least leave-one-out error is kept.</summary>
    public IReadOnlyList<double>? Spans { get; init; }

    /// <summary>The radius is the distance to this many nearest rows.</summary>
    public int? Neighbours { get; init; }

    /// <summary>A fixed radius: in x's units for one predictor, and in the units of <see cref="Standardize"/> for several.</summary>
    public double? Bandwidth { get; init; }

    /// <summary>The degree of the polynomial: 0, 1 or 2.</summary>
    public int Degree { get; init; } = 2;

    /// <summary>The kernel.</summary>
    public LocalKernel Kernel { get; init; }

    /// <summary>How often to refit with bisquare weights on residuals / (6 × their median size). R's symmetric family is 3.</summary>
    public int RobustIterations { get; init; }

    /// <summary>Where regressions are solved.</summary>
    public LocalSurface Surface { get; init; }

    /// <summary>Whether distances in several predictors divide each by its 10% trimmed standard deviation.</summary>
    public bool Standardize { get; init; } = true;

    /// <summary>
    /// The number of leading columns of x that enter linearly, with coefficients that vary over the other columns, as does the
    /// intercept. Only those others measure distance.
    /// </summary>
    public int VaryingColumns { get; init; }

    /// <summary>The loss that cross-validation scores held-out rows by.</summary>
    public Measure Measure { get; init; }

    internal void Validate()
    {
        int sizes = (Span is null ? 0 : 1) + (Spans is null ? 0 : 1) + (Neighbours is null ? 0 : 1) + (Bandwidth is null ? 0 : 1);
        Check.That(sizes <= 1, nameof(Span), $"A span, a number of neighbours and a bandwidth each set the neighbourhood's size; give one.");
        Check.That(Spans is not { Count: 0 }, nameof(Spans), $"Spans is empty.");
        Check.That(Bandwidth is null or (> 0 and < double.PositiveInfinity), nameof(Bandwidth),
            $"The bandwidth is {Bandwidth}, but must be positive and finite.");
        Check.That(Degree is >= 0 and <= 2, nameof(Degree), $"The degree is {Degree}, but must be 0, 1 or 2.");
        Check.That(Enum.IsDefined(Kernel), nameof(Kernel), $"{Kernel} is not a kernel.");
        Check.That(Enum.IsDefined(Surface), nameof(Surface), $"{Surface} is not a surface.");
        Check.That(RobustIterations >= 0, nameof(RobustIterations), $"RobustIterations is {RobustIterations}, but must not be negative.");
        Check.That(VaryingColumns >= 0, nameof(VaryingColumns), $"VaryingColumns is {VaryingColumns}, but must not be negative.");
    }
}
