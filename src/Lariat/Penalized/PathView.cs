namespace Lariat;

/// <summary>
/// A path in a solver's own buffers. Reading it allocates nothing, and after that solver's next call throws
/// <see cref="InvalidOperationException"/>.
/// </summary>
public readonly ref struct PathView
{
    private readonly PathStore _store;
    private readonly SolverGate.Ticket _ticket;

    internal PathView(PathStore store, SolverGate.Ticket ticket = default) => (_store, _ticket) = (store, ticket);

    /// <inheritdoc cref="ElasticNetPath.Alpha"/>
    public double Alpha => Store.Alpha;

    /// <inheritdoc cref="ElasticNetPath.Relax"/>
    public double Relax => Store.Relax;

    /// <inheritdoc cref="ElasticNetPath.EndedBySeparation"/>
    public bool EndedBySeparation => Store.EndedBySeparation;

    /// <inheritdoc cref="ElasticNetPath.Best"/>
    public int? Best => Store.Best;

    /// <inheritdoc cref="ElasticNetPath.Points"/>
    public ReadOnlySpan<PathPoint> Points => Store.Points;

    /// <inheritdoc cref="ElasticNetPath.Converged"/>
    public bool Converged => Store.Converged;

    private PathStore Store => _ticket.Checked(_store);

    /// <inheritdoc cref="ElasticNetPath.Intercepts"/>
    public ReadOnlySpan<double> Intercepts(int point) => Store.Intercepts(point);

    /// <inheritdoc cref="ElasticNetPath.CopyCoefficients"/>
    public void CopyCoefficients(int point, Span<double> destination)
    {
        using SolverGate.Visit visit = _ticket.Hold();
        destination.Clear();
        _store.AddCoefficients(point, 1, destination);
    }

    /// <summary>The expected response for a row at one point of a path that is not multinomial. A row that holds NaN gives NaN.</summary>
    /// <exception cref="ArgumentException">The point is out of range, or the row has the wrong length.</exception>
    /// <exception cref="InvalidOperationException">The path is multinomial.</exception>
    public double Predict(int point, ReadOnlySpan<double> row, double offset = 0)
    {
        Guard.Size(row.Length, Store.Columns);
        if (_store.Likelihood.HasSeveralLinks) throw ElasticNetPath.Mismatch(_store.Likelihood);
        ReadOnlySpan<int> indices = _store.Indices(point);
        ReadOnlySpan<double> values = _store.Values(point);
        double sum = HasUnusedNonFinite(row, indices) ? double.NaN : 0;
        for (int k = 0; k < indices.Length; k++) sum += values[k] * row[indices[k]];
        return _ticket.Checked(_store.Likelihood.Mean(_store.Intercepts(point)[0] + sum + offset));
    }

    /// <summary>The model at one point, as an immutable copy that outlives the view. This allocates.</summary>
    /// <inheritdoc cref="ElasticNetPath.At" path="/exception"/>
    public LinearModel At(int point)
    {
        using SolverGate.Visit visit = _ticket.Hold();
        return new ElasticNetPath(_store).At(point);
    }

    /// <summary>The whole path, as an immutable copy that outlives the view. This allocates.</summary>
    public ElasticNetPath ToOwned()
    {
        using SolverGate.Visit visit = _ticket.Hold();
        return new(_store.Copy());
    }

    /// <summary>A model multiplies such an entry by zero, which gives NaN.</summary>
    private static bool HasUnusedNonFinite(ReadOnlySpan<double> row, ReadOnlySpan<int> used)
    {
        for (int j = Vectors.IndexOfNonFinite(row); j >= 0 && j < row.Length; j++)
        {
            if (!double.IsFinite(row[j]) && !used.Contains(j)) return true;
        }

        return false;
    }
}
