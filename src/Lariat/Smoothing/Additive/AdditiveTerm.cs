namespace Lariat;

/// <summary>A run of the columns of x, and how it enters an additive model.</summary>
public abstract record AdditiveTerm
{
    private protected AdditiveTerm(int firstColumn, int columns) => (FirstColumn, Columns) = (firstColumn, columns);

    /// <summary>The index of its first column, from 0.</summary>
    public int FirstColumn { get; }

    /// <summary>The number of its columns.</summary>
    public int Columns { get; }

    /// <summary>What errors call it; by default its column's number.</summary>
    public string? Name { get; init; }

    /// <summary>Whether each of its columns has a slope in <see cref="AdditiveFit.Table"/>.</summary>
    internal bool HasSlopes => this is ParametricTerm or SplineTerm or LocalTerm;

    internal string Label => Name ?? FormattableString.Invariant($"Column {FirstColumn}");
}

/// <summary>Columns that enter linearly and are tested together, such as the indicators of a factor.</summary>
public sealed record ParametricTerm : AdditiveTerm
{
    /// <summary>A term of one or more columns.</summary>
    public ParametricTerm(int firstColumn, int columns = 1) : base(firstColumn, columns)
    {
    }
}

/// <summary>A cubic smoothing spline in one column.</summary>
public sealed record SplineTerm : AdditiveTerm
{
    /// <summary>A spline whose smoothness is chosen from the data, unless its degrees of freedom are given.</summary>
    public SplineTerm(int column, double? degreesOfFreedom = null) : base(column, 1) => DegreesOfFreedom = degreesOfFreedom;

    /// <summary>The trace of its smoother less 1, so that 1 is a straight line; null to choose it by restricted maximum likelihood.</summary>
    public double? DegreesOfFreedom { get; init; }

    /// <summary>The most knots to use, from 2 to 1,000. By default 40, and more where the degrees of freedom call for them.</summary>
    public int? Knots { get; init; }
}

/// <summary>A local regression in one or two columns, with the tricube kernel and an interpolated surface.</summary>
public sealed record LocalTerm : AdditiveTerm
{
    /// <summary>A term of one or two columns.</summary>
    public LocalTerm(int firstColumn, int columns = 1) : base(firstColumn, columns)
    {
    }

    /// <summary>The share of the rows in each neighbourhood.</summary>
    public double Span { get; init; } = 0.5;

    /// <summary>The degree of the local polynomial: 1 or 2.</summary>
    public int Degree { get; init; } = 1;
}
