namespace Lariat;

/// <summary>Which principal components <see cref="Pca"/> finds.</summary>
public sealed record PcaOptions : FitOptions
{
    /// <summary>Whether each column is divided by its standard deviation, so that the correlations are analysed and not the covariances.</summary>
    public bool Standardize { get; init; } = true;

    /// <summary>How many components to keep; by default the rank of the columns, which it must not exceed.</summary>
    public int? Components { get; init; }

    /// <summary>If given, the column with the lowest KMO is dropped, again and again, until every column's is at least this.</summary>
    public double? MinimumKmo { get; init; }
}
