namespace Lariat;

/// <summary>What <see cref="Collinearity"/> looks at.</summary>
public sealed record CollinearityOptions : FitOptions
{
    /// <summary>The terms, which must cover the columns in order; by default each column is one.</summary>
    public IReadOnlyList<ColumnGroup>? Terms { get; init; }

    /// <summary>Whether the model has an intercept. Without one, the inflation factors are of uncentred columns.</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>The condition index from which a dependency is reported.</summary>
    public double Threshold { get; init; } = 30;
}

/// <summary>Columns of which some combination is zero, or nearly so.</summary>
public sealed record Dependency
{
    internal Dependency(double conditionIndex, IReadOnlyList<int> columns, bool hasIntercept) =>
        (ConditionIndex, Columns, HasIntercept) = (conditionIndex, columns, hasIntercept);

    /// <summary>How nearly; infinite if exactly.</summary>
    public double ConditionIndex { get; }

    /// <summary>The columns, from 0, in increasing order.</summary>
    public IReadOnlyList<int> Columns { get; }

    /// <summary>Whether the intercept is part of it. For an exact dependency that is only said of a constant column.</summary>
    public bool HasIntercept { get; }
}

/// <summary>
/// How far the columns depend on each other. Columns that depend exactly on earlier ones are reported among the
/// <see cref="Dependencies"/>, and left out of the condition indices. It is immutable.
/// </summary>
public sealed class CollinearityReport
{
    private readonly double[] _inflation;
    private readonly double[] _widening;
    private readonly double[] _conditionIndices;
    private readonly Matrix _proportions;

    internal CollinearityReport(double[] inflation, double[] widening, double[] conditionIndices, Matrix proportions, Dependency[] dependencies) =>
        (_inflation, _widening, _conditionIndices, _proportions, Dependencies) = (inflation, widening,
            conditionIndices, proportions, dependencies.AsReadOnly());

    /// <summary>
    /// Each term's variance inflation factor: 1 / (1 − R²) on the other columns, or for several columns Fox and Monette's generalisation,
    /// det R₁₁·det R₂₂ / det R. It is infinite for a term in an exact dependency.
    /// </summary>
    public ReadOnlySpan<double> VarianceInflation => _inflation;

    /// <summary>Each term's inflation to the power 1 / (2·columns): by how much its standard errors grow, comparably across terms.</summary>
    public ReadOnlySpan<double> StandardErrorInflation => _widening;

    /// <summary>The largest singular value over each, in increasing order, for uncentred columns of length 1 with the intercept (Belsley).</summary>
    public ReadOnlySpan<double> ConditionIndices => _conditionIndices;

    /// <summary>The largest condition index; infinite if there is an exact dependency.</summary>
    public double ConditionNumber => Dependencies.Count > 0 ? Dependencies[0].ConditionIndex : _conditionIndices[^1];

    /// <summary>
    /// The fraction of each coefficient's variance (a column, the intercept first if there is one) that is due to each condition index
    /// (a row). NaN for a column that was left out.
    /// </summary>
    public MatrixView VarianceProportions => _proportions;

    /// <summary>The exact dependencies, then one for each condition index at or above the threshold, the worst first.</summary>
    public IReadOnlyList<Dependency> Dependencies { get; }

    internal IReadOnlyList<ColumnGroup> Terms { get; init; } = [];

    internal double Threshold { get; init; }
}
