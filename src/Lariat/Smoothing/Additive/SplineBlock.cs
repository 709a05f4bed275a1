namespace Lariat;

/// <summary>One curve, in the <see cref="DemmlerReinsch"/> basis of its own weighted rows, after any straight directions that it holds.</summary>
internal sealed class SplineBlock : PenalizedBlock
{
    private const double LeastLambda = 1e-12;
    private const double StartingDegrees = 6;

    private readonly DemmlerReinsch _curved;
    private readonly SplineTerm? _smoothing;

    private SplineBlock(MarginBasis margin, DemmlerReinsch curved, double[][] straight, SplineTerm? smoothing)
        : base(new(margin.Count, straight.Length + curved.Size), straight.Length, [new(new double[straight.Length + curved.Size])])
    {
        _curved = curved;
        _smoothing = smoothing;
        for (int k = 0; k < straight.Length; k++) straight[k].CopyTo(Transform!.Column(k));
    }

    public Penalty Roughness => Penalties[0];

    public override bool IsChosen => _smoothing?.DegreesOfFreedom is null;

    public override bool MeetsDegrees => _smoothing?.DegreesOfFreedom is not { } asked || Math.Abs(CurvedDegrees + 1 - asked) < 1e-3;

    /// <summary>The curved part of a smoothing spline, whose straight part is among the linear columns.</summary>
    public static SplineBlock Smoothing(SplineTerm term, MarginBasis margin, double skew) => new(margin, new(margin, [], 2, skew, term.Label), [], term);

    /// <summary>A whole natural or cyclic spline, which has a mean of zero if the B-splines' means are given.</summary>
    public static SplineBlock Regression(string label, MarginBasis margin, double skew, double[]? means)
    {
        double[][] constraints = DemmlerReinsch.EndConditions(margin), straight = DemmlerReinsch.StraightDirections(margin);
        if (means is not null)
        {
            constraints = [.. constraints, means];
            straight = straight[1..];
            foreach (double[] line in straight) Vectors.Add(-Vectors.Dot(line, means), line, line);
        }

        var curved = new DemmlerReinsch(margin, constraints, straight.Length, skew, label);
        Check.That(curved.Size > 0, "x", $"{label} has values so nearly tied that they leave only {margin.Knots.Length} knots, too few for a curve.");
        return new(margin, curved, straight, null);
    }

    public override void Prepare(MatrixView gram, Workspace workspace) =>
        _curved.Find(gram, Transform!.Span.Slice(0, Unpenalized, Count, Penalized), Roughness.Values.AsSpan(Unpenalized), workspace);

    /// <summary>Also sets λ so that a spline of given degrees of freedom has them.</summary>
    public override void Calibrate(bool isStart)
    {
        (double least, double most) = Roughness.LogLambdaRange = (Math.Log(LeastLambda), Math.Log(Dominance / Roughness.Values[Unpenalized]));
        if (IsChosen && !isStart) return;
        double curved = _smoothing?.DegreesOfFreedom - 1 ?? Math.Min(StartingDegrees - 1, Penalized / 2.0);
        Roughness.LogLambda = LineSearch.Root(new Excess(this, curved), Roughness.LogLambda, least, most, 1e-12);
    }

    /// <summary>A smoothing spline counts the trace of its own smoother, less 2 for the line, as Hastie and Tibshirani do.</summary>
    public override void CountDegrees(MatrixView inverse)
    {
        if (_smoothing is null) base.CountDegrees(inverse);
        else CurvedDegrees = OwnDegrees(Roughness.LogLambda);
    }

    private double OwnDegrees(double logLambda)
    {
        double lambda = Math.Exp(logLambda), sum = 0;
        for (int k = Unpenalized; k < Size; k++) sum += Information[k] / (Information[k] + (lambda * Roughness.Values[k]));
        return sum;
    }

    private readonly struct Excess(SplineBlock block, double curvedDegrees) : ICurve
    {
        public double At(double x) => block.OwnDegrees(x) - curvedDegrees;
    }
}
