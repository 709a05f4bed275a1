namespace Lariat;

/// <summary>The data arguments of a fit. Weights and offsets that are left out are empty.</summary>
internal readonly ref struct Observations(ColumnMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset)
{
    public ColumnMatrix X { get; } = x ?? throw new ArgumentNullException(nameof(x));

    public ReadOnlySpan<double> Y { get; } = y;

    public ReadOnlySpan<double> Weights { get; } = weights;

    public ReadOnlySpan<double> Offset { get; } = offset;

    /// <summary>The number of rows of positive weight.</summary>
    public long WeightedRows => X.Rows - Weights.Count(0.0);

    /// <inheritdoc cref="Check.Observations"/>
    public void Validate() => Check.Observations(X.Rows, Y, Weights, Offset);

    /// <summary>The response less the offset, in the workspace's current scope if there is one.</summary>
    public ReadOnlySpan<double> LessOffset(Workspace workspace)
    {
        if (Offset.IsEmpty) return Y;
        Span<double> difference = workspace.Doubles(Y.Length);
        Vectors.AddScaled(-1, Offset, Y, difference);
        return difference;
    }

    /// <summary>The weights, written out as ones in the workspace's current scope if there are none.</summary>
    public ReadOnlySpan<double> AllWeights(Workspace workspace)
    {
        if (!Weights.IsEmpty) return Weights;
        Span<double> ones = workspace.Doubles(Y.Length);
        ones.Fill(1);
        return ones;
    }
}
