namespace Lariat;

/// <summary>What a penalised term has learnt from its columns, knots and levels, and the size of basis that it has reached.</summary>
internal sealed class SmoothPlan
{
    private const int UsualKnots = 40;
    private const int MostChosenKnots = 320;
    private const int UsualSurfaceKnots = 10;
    private const int MostChosenSurfaceKnots = 20;

    // The usual knots serve this many rows. The degrees of freedom that a curve deserves grow as the fifth root of the rows.
    private const double UsualRows = 100_000;

    // The levels of a factor share these numbers of knots, at the start and at most, since a solve costs the cube of the total.
    private const int SharedKnots = 120;
    private const int MostSharedKnots = 1000;

    private readonly KnotLadder[] _ladders;
    private readonly int _levels;
    private readonly bool _hasMultiplier;
    private int _rung;

    public SmoothPlan(AdditiveTerm term, AdditiveRows rows, Workspace workspace)
    {
        Term = term;
        (SplineMargin[] margins, SmoothBy by) = Shape(term);
        _hasMultiplier = by == SmoothBy.Number;
        if (by == SmoothBy.Factor || term is RandomEffectTerm) _levels = CountLevels(rows.X, term.FirstColumn + margins.Length, workspace);
        _ladders = [.. margins.Select((margin, m) => new KnotLadder(rows.X, term.FirstColumn + m, margin, Sizes(rows.Count), Label(m), workspace))];
        if (term is SplineTerm spline) CheckDegrees(spline);
        string Label(int m) => margins.Length == 1 ? term.Label : $"The {(m == 0 ? "first" : "second")} variable of {term.Label}";
    }

    public AdditiveTerm Term { get; }

    public SmoothBasis Basis => BasisAt(_rung);

    /// <summary>The number of functions, which may be too many for an <see cref="int"/> until it has been checked.</summary>
    public long Count => (long)Basis.CountPerLevel * Math.Max(1, _levels);

    /// <summary>How many functions <see cref="Grow"/> would add; 0 if the knots were given, or there can be no more.</summary>
    public int Growth => BasisAt(_rung + 1).Count - Basis.Count;

    /// <summary>A term's splines, and what it varies by.</summary>
    public static (SplineMargin[] Margins, SmoothBy By) Shape(AdditiveTerm term) => term switch
    {
        CurveTerm curve => ([curve.Margin], curve.By),
        SurfaceTerm surface => ([surface.First, surface.Second], surface.By),
        RandomEffectTerm effect => ([], effect.IsSlope ? SmoothBy.Number : SmoothBy.None),
        _ => ([default], SmoothBy.None),
    };

    public void Grow() => _rung++;

    /// <summary>The term at its present size, with a block for each level of a factor that it varies by.</summary>
    public PenalizedTerm Build(AdditiveRows rows, Workspace workspace)
    {
        SmoothBasis basis = Basis;
        var design = new SmoothRows(basis, Term.FirstColumn, rows, workspace);
        double[] skews = Array.ConvertAll(_ladders, ladder => ladder.Skew);
        if (Term is RandomEffectTerm) return new(Term, design, [PenalizedBlock.Ridge(_levels)]);
        if (Term is SplineTerm spline) return new(Term, design, [SplineBlock.Smoothing(spline, basis.Margins[0], skews[0])]);

        // The intercept carries the mean, unless a number multiplies the term.
        double[]? means = _hasMultiplier ? null : design.Means(workspace);
        SurfaceDirections? directions = Term is SurfaceTerm surface ? new(surface, basis.Margins, skews, means, workspace) : null;
        return new(Term, design, [.. Enumerable.Range(0, Math.Max(1, _levels)).Select(_ =>
            directions?.NewBlock() ?? SplineBlock.Regression(Term.Label, basis.Margins[0], skews[0], means))]);
    }

    private SmoothBasis BasisAt(int rung) => new(Array.ConvertAll(_ladders, ladder => ladder[rung]), _levels, _hasMultiplier);

    private (int First, int Most) Sizes(int rows)
    {
        if (Term is SplineTerm { Knots: { } given }) return (given, given);
        if (Term is SplineTerm { DegreesOfFreedom: { } degrees })
        {
            int enough = (int)Math.Clamp(4 * degrees, UsualKnots, Additive.MostKnots);
            return (enough, enough);
        }

        int copies = Math.Max(1, _levels), shared = SharedKnots / copies, mostShared = MostSharedKnots / copies;
        if (Term is SurfaceTerm)
            return (Math.Clamp((int)Math.Sqrt(shared), UsualSurfaceKnots / 2, UsualSurfaceKnots), Math.Min((int)Math.Sqrt(mostShared), MostChosenSurfaceKnots));
        if (copies > 1) return (Math.Clamp(shared, UsualKnots / 4, UsualKnots), Math.Min(mostShared, MostChosenKnots));
        return ((int)(UsualKnots * Math.Pow(Math.Max(1, rows / UsualRows), 0.2)), MostChosenKnots);
    }

    private int CountLevels(ColumnMatrix x, int column, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> levels = workspace.Doubles(x.Rows);
        x.Read(column, 0, new(0, x.Rows), levels);
        int bad = 0;
        while (bad < levels.Length && levels[bad] >= 0 && double.IsInteger(levels[bad])) bad++;
        Check.That(bad == levels.Length, nameof(x), $"{Term.Label}: column {column} holds {levels[bad]}, but levels are whole numbers from 0.");
        double count = Vectors.MaxAbs(levels) + 1;
        Check.That(count <= Additive.MostCoefficients, nameof(x),
            $"{Term.Label} has {count:N0} levels, but a model has at most {Additive.MostCoefficients:N0} coefficients.");
        return (int)count;
    }

    private void CheckDegrees(SplineTerm term)
    {
        int distinct = _ladders[0].DistinctValues, most = Math.Min(distinct, Basis.Count) - 1;

        // Knots that were not given would have grown to meet a larger df.
        int allowed = term.Knots is null && term.DegreesOfFreedom < 1 ? Math.Min(distinct - 1, Additive.MostKnots + 1) : most;
        Check.That(term.DegreesOfFreedom is not { } asked || (asked >= 1 && asked <= most), "terms",
            $"{term.Label}: df is {term.DegreesOfFreedom}, but its knots and its {distinct:N0} distinct values allow from 1 to {allowed:N0}.");
    }
}

/// <summary>A penalised term in one fit. Its blocks share out the functions of its basis, in order.</summary>
internal sealed record PenalizedTerm(AdditiveTerm Term, SmoothRows Rows, PenalizedBlock[] Blocks)
{
    /// <summary>Whether the knots, not the data, limit the fit: it uses most of what they allow, or leaves a pattern between them.</summary>
    public bool IsCramped(Workspace workspace) => Blocks.Any(block => block.CurvedDegrees > 0.7 * block.Penalized) || Rows.LeavesPattern(workspace);
}
