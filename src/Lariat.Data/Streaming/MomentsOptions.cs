namespace Lariat.Data;

/// <summary>How <see cref="TableMoments"/> deals rows into folds where no column gives them.</summary>
public sealed record MomentsOptions : FitOptions
{
    /// <summary>The number of random folds; 1 for none.</summary>
    public int Folds { get; init; } = 10;

    /// <summary>A row's fold depends only on this and on the row's position among those added.</summary>
    public long Seed { get; init; } = 1;
}
