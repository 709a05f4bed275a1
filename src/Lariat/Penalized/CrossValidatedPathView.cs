namespace Lariat;

/// <summary>A cross-validated path in a solver's own buffers, valid until that solver's next call. Reading it allocates nothing.</summary>
public readonly ref struct CrossValidatedPathView
{
    private readonly FoldScores _scores;

    internal CrossValidatedPathView(PathStore store, FoldScores scores, bool converged)
    {
        Path = new(store);
        (_scores, Converged) = (scores, converged);
    }

    /// <inheritdoc cref="CrossValidatedPath.Path"/>
    public PathView Path { get; }

    /// <inheritdoc cref="CrossValidatedPath.Converged"/>
    public bool Converged { get; }

    /// <inheritdoc cref="ValidationCurve.Mean"/>
    public ReadOnlySpan<double> Mean => _scores.Mean;

    /// <inheritdoc cref="ValidationCurve.StandardError"/>
    public ReadOnlySpan<double> StandardError => _scores.StandardError;

    /// <inheritdoc cref="ValidationCurve.Best"/>
    public int Best => _scores.Best;

    /// <inheritdoc cref="ValidationCurve.WithinOneStandardError"/>
    public int WithinOneStandardError => _scores.WithinOneStandardError;

    /// <summary>An immutable copy that outlives the view. This allocates.</summary>
    public CrossValidatedPath ToOwned() => new(Path.ToOwned(), new ValidationCurve(_scores).Marked(Converged));
}
