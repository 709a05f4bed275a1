namespace Lariat;

/// <summary>
/// Some rows for a <see cref="Likelihood"/> to evaluate. There are as many as there are weights. With several classes the other spans
/// hold one after another, <see cref="Stride"/> apart, and the rows must be whole vectors. No two of the spans may overlap.
/// </summary>
internal readonly ref struct RowRun(
    ReadOnlySpan<double> targets, ReadOnlySpan<double> weights, ReadOnlySpan<double> links, Span<double> residuals, Span<double> curvatures)
{
    /// <summary>The response; with several classes, whether the row is of each.</summary>
    public ReadOnlySpan<double> Targets { get; } = targets;

    public ReadOnlySpan<double> Weights { get; } = weights;

    public ReadOnlySpan<double> Links { get; } = links;

    /// <summary>Receives minus the weighted loss's derivative in the link: a column's product with these is its pull.</summary>
    public Span<double> Residuals { get; } = residuals;

    /// <summary>Receives the weighted loss's second derivative, kept positive; with several classes, the probabilities that make it.</summary>
    public Span<double> Curvatures { get; } = curvatures;

    /// <summary>Asks for the curvature's expectation, which standard errors use, as against the observed one, which converges faster.</summary>
    public bool IsExpected { get; init; }

    public int Classes { get; init; } = 1;

    public int Stride { get; init; }
}
