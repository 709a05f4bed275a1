namespace Lariat;

/// <summary>
/// A cross-validated path in a solver's own buffers. Reading it allocates nothing, and after that solver's next call throws
/// <see cref="InvalidOperationException"/>.
/// </summary>
public readonly ref struct CrossValidatedPathView
{
    private readonly PathStore _store;
    private readonly FoldScores _scores;
    private readonly SolverGate.Ticket _ticket;
    private readonly bool _converged;

    internal CrossValidatedPathView(PathStore store, FoldScores scores, bool converged, SolverGate.Ticket ticket) =>
        (_store, _scores, _converged, _ticket) = (store, scores, converged, ticket);

    /// <inheritdoc cref="CrossValidatedPath.Path"/>
    public PathView Path => new(_store, _ticket);

    /// <inheritdoc cref="CrossValidatedPath.Converged"/>
    public bool Converged => _ticket.Checked(_converged);

    /// <inheritdoc cref="ValidationCurve.Mean"/>
    public ReadOnlySpan<double> Mean => Scores.Mean;

    /// <inheritdoc cref="ValidationCurve.StandardError"/>
    public ReadOnlySpan<double> StandardError => Scores.StandardError;

    /// <inheritdoc cref="ValidationCurve.Best"/>
    public int Best => Scores.Best;

    /// <inheritdoc cref="ValidationCurve.WithinOneStandardError"/>
    public int WithinOneStandardError => Scores.WithinOneStandardError;

    private FoldScores Scores => _ticket.Checked(_scores);

    /// <summary>An immutable copy that outlives the view. This allocates.</summary>
    public CrossValidatedPath ToOwned()
    {
        using SolverGate.Visit visit = _ticket.Hold();
        return new(new(_store.Copy()), new ValidationCurve(_scores).Marked(_converged));
    }
}
