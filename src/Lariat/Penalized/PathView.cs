namespace Lariat;

/// <summary>A path in a solver's own buffers, valid until that solver's next call. Reading it allocates nothing.</summary>
public readonly ref struct PathView
{
    private readonly PathStore _store;

    internal PathView(PathStore store) => _store = store;

    /// <inheritdoc cref="ElasticNetPath.Alpha"/>
    public double Alpha => _store.Alpha;

    /// <inheritdoc cref="ElasticNetPath.Points"/>
    public ReadOnlySpan<PathPoint> Points => _store.Points;

    /// <inheritdoc cref="ElasticNetPath.Converged"/>
    public bool Converged => _store.Converged;

    /// <inheritdoc cref="ElasticNetPath.Intercepts"/>
    public ReadOnlySpan<double> Intercepts(int point) => _store.Intercepts(point);

    /// <inheritdoc cref="ElasticNetPath.CopyCoefficients"/>
    public void CopyCoefficients(int point, Span<double> destination)
    {
        destination.Clear();
        _store.AddCoefficients(point, 1, destination);
    }

    /// <summary>The expected response for a row at one point of a path that is not multinomial.</summary>
    /// <exception cref="ArgumentException">The point is out of range, or the row has the wrong length.</exception>
    /// <exception cref="InvalidOperationException">The path is multinomial.</exception>
    public double Predict(int point, ReadOnlySpan<double> row, double offset = 0)
    {
        Guard.Size(row.Length, _store.Columns);
        ElasticNetPath.RequireFamily(_store, multinomial: false);
        ReadOnlySpan<int> indices = _store.Indices(point);
        ReadOnlySpan<double> values = _store.Values(point);
        double sum = 0;
        for (int k = 0; k < indices.Length; k++) sum += values[k] * row[indices[k]];
        return _store.Family.Mean(_store.Intercepts(point)[0] + sum + offset);
    }

    /// <summary>The model at one point, as an immutable copy that outlives the view. This allocates.</summary>
    /// <inheritdoc cref="ElasticNetPath.At" path="/exception"/>
    public LinearModel At(int point) => new ElasticNetPath(_store).At(point);

    /// <summary>The whole path, as an immutable copy that outlives the view. This allocates.</summary>
    public ElasticNetPath ToOwned() => new(_store.Copy());
}
