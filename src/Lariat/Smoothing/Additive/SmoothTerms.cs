namespace Lariat;

/// <summary>What a curve or a surface varies with. That is the term's last column.</summary>
public enum SmoothBy
{
    /// <summary>Nothing; there is no such column.</summary>
    None,

    /// <summary>
    /// Level numbers from 0. Each level has a centred smooth with a smoothness of its own, so the factor's indicators usually stand
    /// beside the term. A level that the fit never saw has no effect.
    /// </summary>
    Factor,

    /// <summary>A number that the smooth multiplies. The smooth is not centred, so it includes that number's slope.</summary>
    Number,
}

/// <summary>The cubic spline in one variable of a <see cref="CurveTerm"/> or a <see cref="SurfaceTerm"/>.</summary>
public readonly record struct SplineMargin
{
    /// <summary>
    /// The number of knots, mgcv's k, which lie at quantiles of the distinct values: from 3, or 4 if cyclic, to 1,000. By default there
    /// are as many as the fit turns out to need.
    /// </summary>
    public int? Knots { get; init; }

    /// <summary>Whether the value, the slope and the curvature match at the two ends. Otherwise the spline is natural: straight beyond them.</summary>
    public bool IsCyclic { get; init; }

    /// <summary>The ends of a cyclic spline, such as hours 0 and 24; by default the least and the greatest value.</summary>
    public (double From, double To)? Period { get; init; }
}

/// <summary>A penalised regression spline in one column, whose smoothness is chosen by restricted maximum likelihood.</summary>
public sealed record CurveTerm : AdditiveTerm
{
    /// <summary>A curve in a column, which the column that it varies by follows.</summary>
    public CurveTerm(int column, SmoothBy by = SmoothBy.None) : base(column, by == SmoothBy.None ? 1 : 2) => By = by;

    /// <summary>What the curve varies with.</summary>
    public SmoothBy By { get; }

    /// <summary>Its knots and its ends.</summary>
    public SplineMargin Margin { get; init; }
}

/// <summary>A tensor product of splines in two columns, whose smoothness is chosen by restricted maximum likelihood.</summary>
public sealed record SurfaceTerm : AdditiveTerm
{
    /// <summary>A surface in two columns, which the column that it varies by follows.</summary>
    public SurfaceTerm(int firstColumn, SmoothBy by = SmoothBy.None) : base(firstColumn, by == SmoothBy.None ? 2 : 3) => By = by;

    /// <summary>What the surface varies with.</summary>
    public SmoothBy By { get; }

    /// <summary>The spline in the first column.</summary>
    public SplineMargin First { get; init; }

    /// <summary>The spline in the second column.</summary>
    public SplineMargin Second { get; init; }

    /// <summary>
    /// Whether one thin-plate penalty serves all directions, which suits columns in the same unit. Otherwise each column has a
    /// smoothness of its own, and units do not matter.
    /// </summary>
    public bool IsIsotropic { get; init; }
}

/// <summary>Independent normal effects of the levels of a factor, whose variance is chosen by restricted maximum likelihood.</summary>
public sealed record RandomEffectTerm : AdditiveTerm
{
    /// <summary>Effects for a column of level numbers from 0. A level that the fit never saw has no effect.</summary>
    /// <param name="column">The column of levels.</param>
    /// <param name="isSlope">Whether the effects multiply the next column.</param>
    public RandomEffectTerm(int column, bool isSlope = false) : base(column, isSlope ? 2 : 1)
    {
    }

    /// <summary>Whether the effects multiply the term's second column.</summary>
    public bool IsSlope => Columns == 2;
}
